"""One run: its clock, its trace, and what the verifier finds."""
