"""Our own solver for the full linear program. docs/multiscale.md explains it."""
