"""Released import paths. The modules are now in `solvers.hu`."""
