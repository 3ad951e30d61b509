"""Speed, memory and solution quality. `python -m benchmarks --help` says how to run them."""
