"""Proofs that know no physics. Their untrusted guesses are in `guesses`."""
