"""Files are written whole or not at all."""

import os
import stat
from contextlib import suppress

from dfinite.errors import InputError
from dfinite.syntax.decoding import Path, printable_path


def require_writable(path: Path) -> None:
    """Refuse now a path that `write_whole` would refuse after a long computation."""
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target):
        cause = "it is a folder"
    elif os.path.exists(path):
        cause = "" if os.access(path, os.W_OK) else "it is read-only"
    elif not os.path.isdir(folder):
        cause = "its folder does not exist"
    else:
        cause = "" if os.access(folder, os.W_OK) else "its folder is read-only"
    if cause:
        raise InputError(f"cannot write {printable_path(path)}: {cause}")


def write_whole(path: Path, data: str | bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves what was there."""
    require_writable(path)
    content = data.encode() if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device must not be replaced.
            with open(path, "wb") as stream:
                stream.write(content)
        else:
            _replace(os.path.realpath(path), content)
    except OSError as error:
        raise InputError(f"cannot write {printable_path(path)}: {error.strerror}") from None


def _replace(target: str, content: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".dfinite-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
