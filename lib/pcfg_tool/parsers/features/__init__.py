"""Chart parsing for feature grammars."""
