"""KLALM on its live entries. `stretches` explains the idea."""
