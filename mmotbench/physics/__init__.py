"""What follows from a solved density: the potential, the maps and the continuum."""
