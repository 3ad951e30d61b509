"""Calling the method that a config names: ours, a function in any file, or a command."""
