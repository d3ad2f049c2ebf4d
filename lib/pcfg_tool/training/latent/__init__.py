"""Split-merge EM for grammars with latent substates."""
