"""Train the default kind of model: its networks and its latent grammars, side by side."""
