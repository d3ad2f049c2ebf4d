"""Parse with a latent-variable model: coarse to fine, then by the product of rule posteriors."""
