"""The tables and figures of Xie et al."""
