"""One state of a long chain, from its Bethe equations alone. These modules need NumPy."""
