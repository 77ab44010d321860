"""The ways to evolve a state: the exact route, and those that are compared with it."""
