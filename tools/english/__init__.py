"""The recipe for the two English models. `make english` runs it."""
