"""Proofs, written in the format that the checker reads."""
