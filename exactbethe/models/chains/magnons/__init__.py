"""Chains of one kind of particle with real Bethe roots: XXZ and t-V, of any length."""
