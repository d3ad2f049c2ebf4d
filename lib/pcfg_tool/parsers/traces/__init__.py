"""A parser's steps, for a person to follow.

Each algorithm gives one stream of the records in `stream.py`. The `Tracer` hands it to the writers
of lines, and keeps it for the page of steps.
"""
