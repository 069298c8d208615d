"""Mutation tests of the code that proofs rest on. See docs/mutants.md."""
