"""How wrong another solver's eigenpairs are. The proofs are in proofs/validation.md."""
