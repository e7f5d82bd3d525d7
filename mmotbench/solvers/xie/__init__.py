"""Xie, Wang and Zhang: random block coordinate descent, and their Sinkhorn baseline."""
