"""Large matrices, in long doubles with every rounding bounded. These need NumPy and SciPy."""
