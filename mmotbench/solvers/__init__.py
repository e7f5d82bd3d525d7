"""Methods that turn a problem into a plan. Each is one file, named in `registry`."""
