"""One training loop for every network: batches from shards on disk, hard or soft targets."""
