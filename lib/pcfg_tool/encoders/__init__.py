"""Pretrained transformers that give a vector for each word: the extras `large` and `encoder`.

`tracing` turns one into a `Blueprint`, once, with torch. From that, `cache` makes its 8-bit copy
and `encoder` runs it, with no torch.
"""
