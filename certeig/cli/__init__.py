"""The `certeig` command."""
