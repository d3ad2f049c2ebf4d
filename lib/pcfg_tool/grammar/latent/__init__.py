"""The latent-variable model: its file, and its model of words."""
