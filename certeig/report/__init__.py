"""Tables, JSON, LaTeX and pictures, from plain records. Nothing here solves or proves."""
