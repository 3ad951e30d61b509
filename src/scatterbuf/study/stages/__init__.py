"""The workflow's stages as functions from rows to rows."""
