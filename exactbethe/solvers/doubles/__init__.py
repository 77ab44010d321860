"""Validators that work in machine floating point. `rounding` states what they assume of it."""
