"""What proofs about a ball need beyond its spectrum: finer discs, counts by factoring, and norms."""
