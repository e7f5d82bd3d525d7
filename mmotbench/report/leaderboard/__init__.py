"""The page on which methods are compared on a suite."""
