"""Prefix probabilities, and the surprisal that they give (Jelinek and Lafferty 1991; Stolcke 1995).

A prefix weighs as much as all the sentences that begin with it. Only the symbols that cover its
last word reach beyond it, and the words after that are summed out by each symbol's total weight.
"""
