"""Statistics and fits over runs: data frames in, data frames out."""
