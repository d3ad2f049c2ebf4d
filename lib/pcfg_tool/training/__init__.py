"""Learn a latent-variable model from a treebank, by split-merge EM."""
