"""A folder of modular images, one file for each prime, from which a killed run resumes."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from pathlib import Path

from flint import fmpq, fmpz

from dfinite._guess import Image, Task
from dfinite.api.files import require_writable, write_whole
from dfinite.errors import InputError
from dfinite.syntax.decoding import printable_path

FORMAT = 1


class Checkpoint:
    """A file is named for its task and carries a checksum, so a stale or damaged one is ignored."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        refusal = f"cannot keep checkpoints in {printable_path(folder)}"
        self._folder, self._warned = Path(folder), False
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = "it is a file" if os.path.isfile(folder) else error.strerror
            raise InputError(f"{refusal}: {cause}") from None
        except ValueError:
            raise InputError(f"{refusal}: this is not a valid name") from None
        require_writable(self._folder / "image")

    def load(self, task: Task) -> dict[int, Image]:
        """A task that `recognises` its images also takes those kept under another name."""
        images, name = {}, _digest(task.identity())
        recognises = getattr(task, "recognises", None)
        for path in sorted(
            self._folder.glob(f"{'*' if recognises else name}-*.json"), reverse=True
        ):
            with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
                stored, own = json.loads(path.read_bytes()), path.name.partition("-")[0]
                prime, image = stored["prime"], stored["image"]
                if stored == _record(own, prime, image) and (
                    own == name
                    or (recognises and _is_word_prime(prime) and recognises(prime, image))
                ):
                    images[prime] = image
        return images

    def save(self, task: Task, prime: int, image: Image) -> None:
        name = _digest(task.identity())
        text = json.dumps(_record(name, prime, image))
        try:
            write_whole(self._folder / f"{name}-{prime}.json", text)
        except InputError as error:
            if not self._warned:
                message = f"the work goes on, but the checkpoint is incomplete: {error}"
                warnings.warn(message, RuntimeWarning, stacklevel=1)
            self._warned = True


def _is_word_prime(n: int) -> bool:
    return 2**61 < n < 2**62 and bool(fmpz(n).is_prime())


def _record(name: str, prime: int, image: Image) -> dict[str, object]:
    checksum = _digest([name, prime, image])
    return {"format": FORMAT, "prime": prime, "image": image, "checksum": checksum}


def _digest(value: object) -> str:
    return hashlib.sha256(_spelled(value).encode()).hexdigest()[:32]


def _spelled(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_spelled, value))}]"
    if isinstance(value, fmpq):
        return _spelled([value.p, value.q])
    return f"{int(value):x}" if isinstance(value, int | fmpz) else repr(value)
