"""Problems that are solved through the spectrum of another: singular B, polynomials and Jordan structure."""
