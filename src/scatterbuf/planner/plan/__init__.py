"""Levelling and buffering a project."""

from scatterbuf import registry

# `exact` is for small instances with whole-numbered durations, and takes minutes.
METHODS = tuple(method for method in registry.METHODS if method != "exact")
