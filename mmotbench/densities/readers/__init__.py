"""One file for each format that a density is read from, and what those share."""
