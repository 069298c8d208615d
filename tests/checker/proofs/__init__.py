"""The tests that `make mutants` runs against the checker. docs/mutants.md gives their rules."""
