"""What the Snakefile asks while it plans: config, shards and paths."""
