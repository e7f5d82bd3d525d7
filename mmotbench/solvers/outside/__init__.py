"""Methods that a user brings: Python functions, and programs in any language."""
