"""Exact and ball matrices, exact products and safe rounding."""
