"""Heads, lexicalised trees and dependencies."""
