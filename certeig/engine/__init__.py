"""The loops that raise precision until a proof succeeds."""
