"""Start matrices, step rules and retries for following eigenpairs along a path."""
