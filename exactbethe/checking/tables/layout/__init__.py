"""Step two: what each cell is. `readings` decides, and the other modules offer it the choices."""
