"""The two ways in which work ends early without being a bug."""

import numpy as np


class InputError(ValueError):
    """A file, option or edit cannot be used. The message names the cause and is fit to show as it is."""


class Cancelled(Exception):
    """The caller asked for the work to stop."""


class Cancel:
    """Set from any thread. The work then raises `Cancelled`; compiled loops watch `flag`."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.bool_)

    def set(self) -> None:
        self.flag[0] = True

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled
