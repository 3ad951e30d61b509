"""The risk model applied to a task table, and fitted to finished ones."""
