"""Writing a file so that a reader sees the old one or the whole new one."""

import os
from pathlib import Path

from .errors import InputError


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # Renaming would replace a device or a pipe.
        else:
            _replace(target.resolve(), data)
    except ValueError as error:  # A NUL in the name.
        raise InputError(f"cannot write {str(target)!r}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name}.{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
