"""The one exception that users are meant to see."""


class InputError(ValueError):
    """A file, option or config value that cannot be used. The message names it and the cause."""
