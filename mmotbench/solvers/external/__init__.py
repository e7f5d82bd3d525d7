"""A user's function or program as a solver."""
