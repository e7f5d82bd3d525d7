"""The parts that the block-coordinate methods of Hu et al. share."""
