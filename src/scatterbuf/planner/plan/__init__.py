"""Levelling and buffering a project."""
