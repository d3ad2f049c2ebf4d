"""Web pages that are one file each, and need no network.

A page NAME is NAME.html with the style sheets and scripts that it names, and data from NAME.py.
"""
