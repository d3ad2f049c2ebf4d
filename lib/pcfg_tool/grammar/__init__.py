"""Rules, their counts, grammar files, normal forms and the parsers' tables."""
