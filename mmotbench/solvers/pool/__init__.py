"""The parts of `multiscale`: column generation on a pool of configurations."""
