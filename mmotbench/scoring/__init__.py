"""Every reported figure, computed from a returned plan by code that no solver uses."""
