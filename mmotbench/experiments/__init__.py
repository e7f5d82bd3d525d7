"""Experiment files, and the schedule of runs that is made from them."""
