"""Running English text, cut into sentences and tokens."""
