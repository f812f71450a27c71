"""A finished picture, for a file or a notebook."""

from __future__ import annotations

from dataclasses import dataclass
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import whole
from dfinite.tandem.extras import import_extra

INK = "#22252b"

_LEAST_DPI, _MOST_DPI = 20, 1200

# Without a date, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "png": {"Software": None},
}


def plotting(module: str = "") -> Any:
    """matplotlib or one of its modules. `pyplot` is never used, so no window or backend is."""
    return import_extra(f"matplotlib.{module}" if module else "matplotlib", "pictures")


def format_of(path: str | PathLike[str]) -> str:
    """The format that a file's name asks for."""
    form = Path(path).suffix.lower()[1:] if isinstance(path, str | PathLike) else ""
    if form not in _METADATA:
        raise InputError(f"a picture's name ends in .svg, .pdf or .png, not {excerpt(path)}")
    return form


@dataclass(frozen=True, repr=False)
class Picture:
    """It shows itself in a notebook. `figure` is the matplotlib figure, which may be restyled."""

    figure: Any

    @staticmethod
    def blank(panels: int, width: float, height: float) -> Picture:
        """A row of empty axes, each of that size in inches."""
        figure = plotting("figure").Figure((panels * width, height), layout="constrained")
        figure.subplots(1, panels)
        return Picture(figure)

    def render(self, form: str, dpi: int = 200) -> bytes:
        """The contents of an SVG, PDF or PNG file."""
        if not _LEAST_DPI <= (dpi := whole(dpi, "the resolution")) <= _MOST_DPI:
            raise InputError(f"the resolution is from {_LEAST_DPI} to {_MOST_DPI} dots per inch")
        form, stream = format_of(f"picture.{form}"), BytesIO()
        with plotting().rc_context({"svg.hashsalt": "dfinite"}):
            self.figure.savefig(stream, format=form, dpi=dpi, metadata=_METADATA[form])
        return stream.getvalue()

    def save(self, path: str | PathLike[str], dpi: int = 200) -> None:
        """Write a file in the format of its extension."""
        contents = self.render(format_of(path), dpi)
        try:
            Path(path).write_bytes(contents)
        except OSError as error:
            raise InputError(f"cannot write {excerpt(path)}: {error.strerror}") from None

    def _repr_png_(self) -> bytes:
        return self.render("png", dpi=100)

    def __repr__(self) -> str:
        return "<Picture>"
