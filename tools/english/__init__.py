"""A recipe for English models from free sources. `make english` runs it."""
