"""Writes a file so that it is afterwards either wholly new or just as it was."""

import errno
import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from atc_desktop.model.errors import InputError

# Windows cannot replace a file while a virus scanner or an indexer has it open, which is usually brief.
_RETRY_PAUSES_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.3, 0.5, 0.5)
_IN_USE_ERRNOS = (errno.EACCES, errno.EBUSY)
_MAX_STEM_LENGTH = 40


def write_atomically(path: str | Path, data: bytes) -> None:
    """If another program keeps hold of the file, the data is left beside it and the error says where."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        temporary = target.with_name(f"{target.name[:_MAX_STEM_LENGTH]}.{secrets.token_hex(6)}.part")
        try:
            _write_to_disk(temporary, data)
            with suppress(OSError):
                shutil.copymode(target, temporary)
            is_replaced = _replace_once_free(temporary, target)
        except BaseException:
            with suppress(OSError):
                temporary.unlink()
            raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    if not is_replaced:
        raise InputError(
            f"cannot write {path}: it is in use by another program, or protected. "
            f"It is unchanged, and the new version is beside it as {temporary.name}"
        )


def _write_to_disk(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _replace_once_free(temporary: Path, target: Path) -> bool:
    """False if either file is still in use after the last try."""
    for pause_s in (0, *_RETRY_PAUSES_S):
        time.sleep(pause_s)
        try:
            temporary.replace(target)
        except OSError as error:
            if error.errno not in _IN_USE_ERRNOS:
                raise
        else:
            return True
    return False
