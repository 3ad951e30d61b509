"""For planners: check, forecast and plan one real project."""
