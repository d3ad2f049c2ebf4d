"""Tune low-rank adapters (Hu et al. 2021) of RoBERTa for parsing, in torch, on one core.

A simple parser sits on the encoder while it is tuned. Only the adapters are kept.
"""
