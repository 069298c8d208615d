"""A few eigenvalues of a sparse matrix (proofs/sparse.md). scipy proposes; nothing here costs n²."""
