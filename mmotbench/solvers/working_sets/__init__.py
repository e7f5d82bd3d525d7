"""The parts that the random block methods of Xie, Wang and Zhang share."""
