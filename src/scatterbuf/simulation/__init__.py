"""Executing a plan under random durations, and scoring it."""
