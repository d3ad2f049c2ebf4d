"""CYK, inside and outside as a lecture shows them: to be read, and to test the kernels against.

They take a `Grammar` whose rules have one or two labels as children. A chart has a cell for each
span (start, end), and a cell has a value for each label. Weights are multiplied as they are, so
floats underflow in long sentences; Fractions do not.
"""
