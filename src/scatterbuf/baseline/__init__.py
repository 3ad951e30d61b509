"""Schedules of minimal makespan, before any buffer."""
