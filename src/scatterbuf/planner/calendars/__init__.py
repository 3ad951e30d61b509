"""Working time and dates."""
