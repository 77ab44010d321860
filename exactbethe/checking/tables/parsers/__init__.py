"""Step one: bytes become lines, lists or named arrays. Nothing here gives a cell a meaning."""
