"""Reading matrices; writing certificates and other files."""
