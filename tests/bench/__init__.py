"""`make bench`: measure the figures of docs/benchmarks.md, and race the latest release."""
