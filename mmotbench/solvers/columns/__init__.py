"""The parts of column generation."""
