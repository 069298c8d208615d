"""The claims about a sparse matrix (docs/certificate-sparse.md, proofs/sparse.md). Nothing here costs n²."""
