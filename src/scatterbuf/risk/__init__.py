"""How durations and finishes really vary: the risk model, its draws, its fit and its scores."""
