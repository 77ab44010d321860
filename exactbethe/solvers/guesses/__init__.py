"""Untrusted guesses. A validator proves whatever it takes from here, so a referee may skip it."""
