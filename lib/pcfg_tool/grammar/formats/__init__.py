"""Grammar files: the course's, counts, typed notations and compiled tables."""
