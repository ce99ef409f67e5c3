"""The two ways in which work ends early without being a bug."""


class InputError(ValueError):
    """A file, option or edit cannot be used. The message names the cause and is fit to show as it is."""


class Cancelled(Exception):
    """The caller asked for the work to stop."""
