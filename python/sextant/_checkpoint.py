"""The file in which a search keeps its records.

It is a JSON array with an element on each line: a header, and then the records in their order. A
new record overwrites only the closing bracket, so a crash can damage no line but the last.
"""
import contextlib
import errno
import fcntl
import json
import os
from typing import IO, Any

from ._fingerprint import Fingerprint

Record = dict[str, Any]

_END = b"]\n"
# Only the method's latest state is needed. The earlier ones are dropped once they exceed this size
# and half of the file, so that rewriting it takes a fixed share of the time.
_LEAST_STALE_BYTES = 1 << 20


def _line(mark: bytes, record: Record) -> bytes:
    return mark + json.dumps(record, allow_nan=False, separators=(",", ":")).encode() + b"\n"


def _parse(text: bytes) -> Any:
    """None if the text is no JSON, even without a last line that was cut short."""
    whole_lines = text[:text.rfind(b"}\n") + 2]
    for candidate in (text, whole_lines + _END):
        try:
            return json.loads(candidate)
        except ValueError:
            continue
    return None


def _is_checkpoint(parsed: Any) -> bool:
    match parsed:
        case [{"sextant_checkpoint": int(), "problem": dict(), "functions": str()}, *_]:
            return all(isinstance(each, dict) for each in parsed)
    return False


class Checkpoint:
    """Opening it reads `records`. It stays locked against other processes until `close`."""

    def __init__(self, path: str, fingerprint: Fingerprint) -> None:
        self.name = path
        # The user's function may change the working directory.
        self._path = os.path.realpath(path)
        self._fingerprint = fingerprint
        self._file = self._open(self._path)
        self._size = self._stale_bytes = 0
        self._unwritten = b""
        try:
            header, *self.records = self._read()
            fingerprint.continue_from(header, self.records, path)
            self._rewrite(self.records)
        except BaseException:
            self._file.close()
            raise

    def close(self) -> None:
        try:
            # The search's result matters more than this note.
            with contextlib.suppress(OSError):
                if self._fingerprint.note_changes() and os.fstat(self._file.fileno()).st_nlink:
                    self._rewrite(self._read()[1:])
        finally:
            self._file.close()

    def append(self, record: Record) -> None:
        """The record is on the disk when this returns."""
        status = os.fstat(self._file.fileno())
        if status.st_nlink == 0:
            raise RuntimeError(f"the checkpoint {self.name} was removed, or another search has "
                               "taken it over; start this search again")
        # A write that has failed is made again, so that no gap or remnant of it stays.
        self._unwritten += _line(b",", record)
        self._write(self._file, self._size - len(_END), self._unwritten + _END)
        self._size, self._unwritten = self._size + len(self._unwritten), b""
        self._stale_bytes += len(record["state"][0]) if "state" in record else 0
        if self._stale_bytes > max(_LEAST_STALE_BYTES, self._size // 2):
            self._rewrite(self._read()[1:])

    def _open(self, path: str) -> IO[bytes]:
        try:
            file = os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0)
        except OSError as error:
            raise type(error)(error.errno, f"cannot open the checkpoint: {error.strerror}",
                              self.name) from None
        try:
            # Unlike flock's, this lock does not pass to an executor's processes, which may outlive
            # a script that is killed.
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error means a file system without locks.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                file.close()
                raise RuntimeError(f"another process is using the checkpoint {self.name}; "
                                   "end that one, or give another path") from None
        return file

    @staticmethod
    def _write(file: IO[bytes], offset: int, data: bytes) -> None:
        written = 0
        while written < len(data):
            written += os.pwrite(file.fileno(), data[written:], offset + written)
        os.fdatasync(file.fileno())

    def _read(self) -> list[Record]:
        """The header, and then the records."""
        self._file.seek(0)
        text = self._file.read()
        if not text:
            return [self._fingerprint.header]
        parsed = _parse(text)
        if not _is_checkpoint(parsed):
            raise ValueError(f"{self.name} is no checkpoint of Sextant, or is damaged; "
                             "it is left as it is, so give another path")
        return list(parsed)

    def _rewrite(self, records: list[Record]) -> None:
        """Replaces the file in one step, by one without stale states or a damaged last line."""
        states = [i for i, each in enumerate(records) if "state" in each]
        lines = [_line(b"[", self._fingerprint.header)]
        for i, record in enumerate(records):
            if "state" in record and i != states[-1]:
                record = {key: value for key, value in record.items() if key != "state"}
            lines.append(_line(b",", record))
        text = b"".join(lines) + _END
        file = self._open(self._path + ".new")
        file.truncate()
        self._write(file, 0, text)
        os.replace(self._path + ".new", self._path)
        self._file.close()
        self._file, self._size, self._stale_bytes = file, len(text), 0
