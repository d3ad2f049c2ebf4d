"""One module an algorithm, all behind the interface in base.py."""
