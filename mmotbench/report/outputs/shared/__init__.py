"""Tables and figures that several experiments make alike."""
