"""The list of commands. Each has a module of its name, imported only when it runs."""

BY_PURPOSE = {
    "Parse": {
        "tokenise": "cut running text into sentences and tokens",
        "parse": "find each sentence's tree",
        "rerank": "choose among each sentence's best trees",
        "match": "find the phrases that a grammar describes, like grep",
        "surprisal": "print how unexpected each word is, in bits",
    },
    "Learn from trees": {
        "train": "train a parser: latent, lexicalised, reranker or transition",
        "induce": "read off a grammar: read, count and normalise in one",
        "count": "count the rules",
        "normalise": "turn counts into a grammar",
    },
    "Rewrite trees": {
        "read": "put a raw treebank one tree to a line, and clean it",
        "binarise": "give every node at most two children",
        "debinarise": "undo binarise",
        "unk": "replace rare words by UNK",
        "smooth": "replace rare words by their signatures",
        "lexicalise": "mark each phrase with its head word",
        "edit": "change trees where a pattern matches, in Tsurgeon's language",
        "deps": "turn trees into dependencies",
        "words": "print each tree's sentence",
    },
    "Look at results": {
        "eval": "score trees or dependencies against gold ones",
        "grep": "find the nodes of trees that match a Tregex pattern",
        "measure": "count clauses and T-units, and measure syntactic complexity",
        "draw": "draw trees or dependencies",
        "score": "print each tree's weight under a grammar",
    },
    "Work on a grammar": {
        "info": "describe a grammar or a model",
        "check": "look for faults",
        "generate": "sample or list its sentences",
        "cnf": "convert it to Chomsky normal form",
        "automaton": "convert among regular grammars, automata and regular expressions",
        "reestimate": "learn its weights from sentences without trees, by inside-outside EM",
        "export": "write it in another notation",
        "compile": "store the parser's tables, for a quick start",
        "outside": "compute the outside weights for A* search",
    },
    "Set up": {
        "completion": "print the script for a shell's tab completion",
    },
}
SUMMARIES = {name: summary for group in BY_PURPOSE.values() for name, summary in group.items()}
SPELLINGS = {
    "binarize": "binarise",
    "debinarize": "debinarise",
    "lexicalize": "lexicalise",
    "normalize": "normalise",
    "tokenize": "tokenise",
}


def overview() -> str:
    """What `pcfg_tool` alone prints."""
    lines = ["usage: pcfg_tool COMMAND [OPTIONS]"]
    for purpose, group in BY_PURPOSE.items():
        lines += ["", purpose, *(f"  {name:<12}{summary}" for name, summary in group.items())]
    example = (
        'echo "Fruit flies like bananas." | pcfg_tool tokenise | pcfg_tool parse | pcfg_tool draw'
    )
    return "\n".join([*lines, "", "`pcfg_tool COMMAND --help` tells more. Try:", f"  {example}"])
