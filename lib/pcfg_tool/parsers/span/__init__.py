"""The default kind of model: a network scores tags and spans, and latent grammars rescore them."""
