"""The page of a comparison on a suite."""
