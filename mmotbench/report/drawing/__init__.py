"""The parts that figures are drawn with."""
