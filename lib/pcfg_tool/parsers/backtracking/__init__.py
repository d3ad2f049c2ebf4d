"""The classroom parsers that try one step after another, and back out of dead ends."""
