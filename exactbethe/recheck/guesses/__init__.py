"""Guesses for the second proof. Nothing here is trusted, and a referee need not read it."""
