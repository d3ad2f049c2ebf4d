"""Shift-reduce parsing with a learnt scorer and a beam, in linear time.

The search is that of Zhu et al. (2013). In place of their feature templates, an LSTM reads the
sentence and the stack's phrases are known by their ends, as in Cross and Huang (2016).

Read `trees/transitions.py` first, then `parser.py` and `neural/heads/actions_kernel.pyx`.
"""
