"""Certified eigenpairs to any precision."""
