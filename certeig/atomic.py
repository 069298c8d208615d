"""Writing a file so that a reader sees the old one or the whole new one."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError

FilePath = str | os.PathLike[str]

_NEW_FILE = 0o666  # As for `open`; the umask narrows it.


def write_atomically(path: FilePath, data: bytes) -> None:
    """A file that exists keeps its permissions, and a symbolic link its target."""
    mode = existing_mode(path)
    with _writing(path):
        if mode is None or stat.S_ISREG(mode):
            _replace(Path(os.path.realpath(path)), data, mode)
        else:
            Path(path).write_bytes(data)  # Renaming would replace a device or a pipe.


def existing_mode(path: FilePath) -> int | None:
    """None if there is no such file yet. A name that cannot be written, such as a link loop, is refused."""
    with _writing(path), suppress(FileNotFoundError):
        return Path(path).stat().st_mode
    return None


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except ValueError as error:  # A NUL in the name.
        raise InputError(f"cannot write {os.fspath(path)!r}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, data: bytes, mode: int | None) -> None:
    draft = target.with_name(f".certeig.{os.urandom(6).hex()}.tmp")
    permissions = _NEW_FILE if mode is None else stat.S_IMODE(mode)
    try:
        # The draft of a private file is private from the start.
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, permissions)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with suppress(OSError):  # Some file systems have no permissions.
                draft.chmod(permissions)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
