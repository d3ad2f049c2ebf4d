"""The folder that the name of the kind `latent` leads to."""
