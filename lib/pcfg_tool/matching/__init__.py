"""Find the spans of a text that a grammar derives: leftmost, longest and never overlapping."""
