"""Buffering methods. One file per method."""
