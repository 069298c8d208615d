"""The `matrix` section of the kind "family", and its claims (docs/certificate-families.md)."""
