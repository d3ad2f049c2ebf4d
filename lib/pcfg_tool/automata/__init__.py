"""Regular grammars, finite automata and regular expressions, each turned into the others.

A reader (`from_grammar`, `from_regex`, `from_table`) gives an `Nfa`; `minimal` makes it a `Dfa`,
by the subset construction and by merging equivalent states; `formats` prints that.
"""
