"""The tables and figures of Friesecke et al."""
