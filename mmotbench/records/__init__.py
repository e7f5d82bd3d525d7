"""A record, the spec that names its run, and the files that store many."""
