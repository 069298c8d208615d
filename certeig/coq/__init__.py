"""From a certificate to a Coq project that proves its claims. See docs/coq.md.

`library` is a link to proofs/coq, and in an installed package a copy of it.
"""
