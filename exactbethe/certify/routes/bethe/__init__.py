"""The Bethe route."""
