"""What the span and the lexicalised parsers share: a coarse pass, the forest that it leaves, and
the best trees in that. `search.py` joins them."""
