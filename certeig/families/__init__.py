"""Proofs for every parameter of a family: pieces with moving discs, and how the domain is divided."""
