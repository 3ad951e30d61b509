"""From a list of activities to their starts."""
