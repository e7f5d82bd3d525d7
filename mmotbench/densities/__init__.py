"""Single-particle densities."""
