"""Chains of any spins with H = scale·τ(point)."""
