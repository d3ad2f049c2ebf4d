"""Train the transition parser: the oracle's actions are the examples, and networks learn them."""
