"""The steps of the compiled parsers, as lines for a person to read."""
