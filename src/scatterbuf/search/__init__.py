"""The machinery behind the methods `optimal` and `joint`."""
