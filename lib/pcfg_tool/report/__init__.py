"""Scoring and drawing."""
