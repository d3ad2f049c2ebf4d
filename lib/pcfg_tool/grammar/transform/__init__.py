"""Rewrite a grammar: normal form, empty rules, unary closure and the parsers' tables."""
