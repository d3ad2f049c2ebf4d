"""Train latent-variable grammars, and the network that weighs them."""
