"""Untrusted advice to the Bethe route: steps, charts, and when to leave the roots."""
