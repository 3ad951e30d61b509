"""Task tables as planners type them and as their tools export them."""
