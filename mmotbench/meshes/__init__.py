"""Cells that turn a density into sites and masses."""
