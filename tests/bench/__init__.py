"""`make bench`: measure the product, and write docs/benchmarks.md."""
