"""Chart parsing for weighted grammars.

There is one chart: a score for each symbol over each span. A search (CYK, the deductive parser,
Earley's) fills it, and the forest reads the best, the k best or all trees from it, or counts them.
"""
