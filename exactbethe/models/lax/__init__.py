"""Models whose Hamiltonian is a formula in Lax operators. No problem file can name them."""
