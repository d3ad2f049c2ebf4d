"""The network that the span and the transition parsers share: a trunk of LSTMs, and heads on it.

`network.py` is what a model's file holds of it. Parsing runs it in `network_kernel.pyx`, with no
numpy; training runs it on the tensors of `tensor.py`. `heads/` has what it predicts.
"""
