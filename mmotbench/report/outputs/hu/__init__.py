"""The tables and figures of Hu et al."""
