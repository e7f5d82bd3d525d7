"""Running a solver under the clock, and the specs and records of runs."""
