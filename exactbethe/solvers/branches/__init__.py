"""Real solutions of F(x, p) = 0: each alone, to any digits, and along a path of the parameter p."""
