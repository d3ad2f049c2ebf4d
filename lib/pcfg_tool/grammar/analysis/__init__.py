"""Questions about a grammar: its faults, totals, likeliest trees and samples."""
