"""Matrices from files, text and Python objects."""
