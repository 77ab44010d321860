"""The chains: their Hamiltonians, and the roots and labels of diagonalized states."""
