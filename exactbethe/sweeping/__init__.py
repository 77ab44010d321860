"""One job repeated over a grid of parameters."""
