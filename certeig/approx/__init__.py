"""Candidates without error bounds. Nothing here is trusted."""
