"""Hu, Li, Liu and Meng: the driver, a file for each method, and the multigrid."""
