"""Proven bounds on the optimum, which solvers and the verifier both use."""
