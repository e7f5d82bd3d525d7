"""A method on a suite: each run in a process of its own, under limits."""
