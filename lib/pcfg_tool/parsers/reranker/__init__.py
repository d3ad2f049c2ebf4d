"""Choose among a parser's best trees, after Charniak and Johnson (2005). Start with features.py."""
