"""Robust project scheduling with scattered time buffers."""
