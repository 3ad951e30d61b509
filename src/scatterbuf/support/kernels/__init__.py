"""Compiling and caching kernels, and what they may call."""
