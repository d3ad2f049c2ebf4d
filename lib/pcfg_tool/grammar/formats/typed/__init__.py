"""The steps by which `notation.py` reads a grammar as people type it.

| module | job |
| --- | --- |
| pasted | respell the arrows, bars and stars of text that was copied from slides |
| margins | take away comments and the names of rules |
| statements | cut the text into rules, and each at its arrow |
| arrows | join the next six steps |
| characters | put spaces and quotes into `aSb`, where every character is a symbol |
| weights | find weights that stand in no brackets |
| lexer | cut a right side into symbols, words, weights and signs |
| signs | tell the signs of optional and repeated parts from words |
| forgotten | warn of bare words that look like nonterminals |
| repetition | turn such parts into plain rules |
| printed, weight_first | the two notations in which any character may be part of a symbol |
| assembly | make a grammar of the rules |
"""
