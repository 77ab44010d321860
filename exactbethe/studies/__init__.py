"""Studies of conditioning and lost precision."""
