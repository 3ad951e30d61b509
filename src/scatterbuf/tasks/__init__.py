"""Task tables as planners type them."""
