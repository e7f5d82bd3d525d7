"""Two-marginal transport that several layers use: the exact solve, and rounding to a plan."""
