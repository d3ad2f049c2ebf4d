"""Count the choices that make up a treebank's trees, for the lexicalised parser."""
