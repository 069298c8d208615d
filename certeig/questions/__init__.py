"""What can be decided from a spectrum: counts, stability, bounds, left vectors and projectors."""
