"""Learn a reranker from the lists that a parser makes for trees that it has not seen."""
