"""Output files: written whole or not at all, and never over an input."""

from __future__ import annotations

import codecs
import io
import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, BinaryIO

from fortran_batch.diagnostics import BatchError, Place, harmless


def same_file(a: str, b: str) -> bool:
    try:
        return os.path.samefile(a, b) and os.path.isfile(a)
    except OSError:
        return os.path.realpath(a) == os.path.realpath(b)


def cannot_write(path: str, error: OSError) -> BatchError:
    return BatchError(f"cannot be written: {(error.strerror or str(error)).lower()}", Place(path))


def _is_input(path: str) -> BatchError:
    return BatchError("this is an input, and will not be written over", Place(path))


class _Terminal(io.RawIOBase):
    """Shows a control character as `?`, so that no deck can give the terminal orders."""

    def __init__(self, stream: BinaryIO):
        self.stream = stream
        self.decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(self, data: Any) -> int:
        self.stream.write(harmless(self.decoder.decode(bytes(data))).encode())
        self.stream.flush()
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.stream.fileno()


def guarded(stream: BinaryIO) -> BinaryIO:
    """A file or a pipe gets every byte as it is."""
    return io.BufferedWriter(_Terminal(stream)) if stream.isatty() else stream


class Outputs:
    """The files of one command. Each is built beside its place, and all move in when the block ends well."""

    def __init__(self, inputs: Iterable[str] = ()):
        self.inputs = list(inputs)
        self.files: list[tuple[str, BinaryIO, str | None]] = []

    def protect(self, path: str) -> None:
        """Add an input that has only now come to light."""
        if any(draft and same_file(path, other) for other, _, draft in self.files):
            raise _is_input(path)
        self.inputs.append(path)

    def create(self, path: str) -> BinaryIO:
        if any(same_file(path, other) for other in self.inputs):
            raise _is_input(path)
        if any(draft and same_file(path, other) for other, _, draft in self.files):
            raise BatchError("two outputs cannot go to one file", Place(path))
        try:
            self.files.append((path, *self._open(path)))
        except OSError as error:
            raise cannot_write(path, error) from None
        return self.files[-1][1]

    def _open(self, path: str) -> tuple[BinaryIO, str | None]:
        is_device = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/"))
        if is_device or (os.path.exists(path) and not os.path.isfile(path)):
            # A device or a pipe cannot be replaced.
            return guarded(open(path, "ab")), None
        folder = os.path.dirname(os.path.realpath(path))
        draft = os.path.join(folder, f".fortran-batch-{os.urandom(6).hex()}.part")
        if os.path.exists(path):
            open(path, "ab").close()  # Renaming would succeed even over a read-only file.
        stream = open(draft, "xb")  # noqa: SIM115
        with suppress(OSError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        return stream, draft

    def discard(self, stream: BinaryIO) -> None:
        """Leave one file as it was."""
        for entry in [entry for entry in self.files if entry[1] is stream]:
            self.files.remove(entry)
            _remove(*entry[1:])

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        path = ""
        try:
            if error_type is None:
                for path, stream, _draft in self.files:  # noqa: B007
                    stream.close()
                for path, _stream, draft in self.files:
                    if draft:
                        os.replace(draft, os.path.realpath(path))
        except OSError as error:
            raise cannot_write(path, error) from None
        finally:
            for _path, stream, draft in self.files:
                _remove(stream, draft)


def _remove(stream: BinaryIO, draft: str | None) -> None:
    with suppress(OSError):
        stream.close()
    if draft:
        with suppress(FileNotFoundError):
            os.remove(draft)
