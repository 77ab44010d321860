"""Judges other people's numbers against proved ones."""
