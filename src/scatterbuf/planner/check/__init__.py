"""What was read from a file, and whether it is fit for a risk analysis."""
