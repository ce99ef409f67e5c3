"""What a command prints: results on standard output, and everything else on standard error."""

import errno
import sys
from typing import TextIO


def print_result(text: str) -> None:
    _print(text, sys.stdout)


def print_message(text: str) -> None:
    _print(text, sys.stderr)


def print_error(error: Exception) -> None:
    print_message(f"atc-desktop: {error}")


def _print(text: str, stream: TextIO) -> None:
    """Raises `BrokenPipeError` on every system if the reader has gone."""
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as EINVAL. Only here is it known that a stream was being written.
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, "the pipe is closed") from error
        raise
