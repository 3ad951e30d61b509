"""Resource flows: who hands units to whom. One file per method."""
