"""One module for each experiment, with the `TABLES` and `FIGURES` that its YAML file names."""
