"""A method on a suite, run by run under hard limits, and the stored form of its records."""
