"""A head-driven, lexicalised PCFG after Collins (1999). Start with model.py, then parser.py."""
