"""Buffering one real project."""
