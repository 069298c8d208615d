"""The theorems as code: candidates in, bounds and witnesses out."""
