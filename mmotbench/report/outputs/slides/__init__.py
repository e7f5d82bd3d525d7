"""Those of their slides."""
