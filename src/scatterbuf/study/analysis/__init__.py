"""Statistics on a study's results."""
