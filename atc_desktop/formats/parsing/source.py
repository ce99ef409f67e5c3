"""A file's bytes as text, whatever its encoding, and the progress of reading it."""

import codecs
import io
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO, Self, TextIO

from atc_desktop.formats.parsing import limits
from atc_desktop.model.errors import Cancel, InputError

_UTF_8 = "utf-8-sig"
_SNIFFED_BYTES = 200
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "it is a workbook or a zip archive; save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "it is a workbook; save the sheet as CSV",
    b"\x1f\x8b": "it is compressed; unpack it first",
    b"PAR1": "it is a Parquet file; save it as CSV",
}
_HEAD_CHARACTERS = 200_000
_PIECE_CHARACTERS = 100_000
_WINDOWS_FALLBACK = "atc_desktop.windows_1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


# Byte by byte, so that one pasted Windows character does not spoil every accent of a UTF-8 file.
codecs.register_error(_WINDOWS_FALLBACK, _as_windows_1252)


@dataclass(frozen=True)
class Work:
    """One stretch of a progress bar. Reporting to it is also where the work can be cancelled."""

    progress: Callable[[float], None] | None = None
    cancel: Cancel | None = None
    start: float = 0.0
    length: float = 1.0

    def report(self, share: float) -> None:
        if self.cancel is not None:
            self.cancel.check()
        if self.progress is not None:
            self.progress(self.start + share * self.length)

    def part(self, index: int, count: int) -> "Work":
        return Work(self.progress, self.cancel, self.start + self.length * index / count, self.length / count)


@dataclass(frozen=True)
class Source:
    """The text stays on disk, so that memory does not grow with a file that is then refused."""

    path: Path
    size: int
    encoding: str
    has_windows_bytes: bool
    work: Work

    @classmethod
    def open(cls, path: Path, work: Work) -> Self:
        with _reading():
            status = path.stat()
            if stat.S_ISDIR(status.st_mode):
                raise InputError("it is a folder, not a file")
            if not stat.S_ISREG(status.st_mode):
                raise InputError("it is not an ordinary file")
            _require_size(status.st_size, limits.MAX_RECORDING_BYTES)
            with path.open("rb") as file:
                encoding = _encoding(file.read(_SNIFFED_BYTES))
                file.seek(0)
                return cls(path, status.st_size, encoding, encoding == _UTF_8 and not _is_utf_8(file), work)

    def require_small(self) -> None:
        """Only recorded tracks may be larger than this."""
        _require_size(self.size, limits.MAX_FILE_BYTES)

    def head(self) -> str:
        """Enough to tell the format by."""
        with self._stream() as stream:
            return stream.read(_HEAD_CHARACTERS)

    def text(self) -> str:
        self.require_small()
        with self._stream() as stream:
            return stream.read(self.size)

    def pieces(self, length: int) -> Iterator[str]:
        with self._stream() as stream:
            while piece := stream.read(length):
                self.work.report(min(stream.buffer.tell() / max(self.size, 1), 1.0))
                yield piece

    def lines(self, most: int) -> Iterator[str]:
        return chain.from_iterable(map(io.StringIO, self._whole_lines(most)))

    def _whole_lines(self, most: int) -> Iterator[str]:
        rest, count = "", 0
        for piece in self.pieces(_PIECE_CHARACTERS):
            whole, end, rest = (rest + piece).rpartition("\n")
            if max(len(rest), len(whole.partition("\n")[0])) > limits.MAX_LINE_LENGTH:
                raise InputError(f"line {count + 1} is longer than {limits.MAX_LINE_LENGTH:,} characters")
            count += piece.count("\n")
            if count > most:
                raise InputError(f"too many lines: the limit is {most:,}")
            yield whole + end
        yield rest

    @contextmanager
    def _stream(self) -> Iterator[TextIO]:
        errors = _WINDOWS_FALLBACK if self.has_windows_bytes else "replace"
        with _reading(), self.path.open(encoding=self.encoding, errors=errors) as stream:
            yield stream


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def _require_size(size: int, limit: int) -> None:
    if size > limit:
        megabytes, most = size / limits.MEGABYTE, limit // limits.MEGABYTE
        raise InputError(f"it is too large: {megabytes:,.1f} MB, and the limit is {most} MB")


def _encoding(data: bytes) -> str:
    for mark, advice in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(advice)
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of every Latin letter.
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return _UTF_8


def _is_utf_8(file: BinaryIO) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while data := file.read(limits.MEGABYTE):
            decoder.decode(data)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True
