"""Friesecke, Schulz and Vögler: genetic column generation."""
