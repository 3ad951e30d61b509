"""From headers to fields."""
