"""A planner's project in the planner's own terms, whatever file it came from."""
