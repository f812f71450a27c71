"""The one place where the bytes of a user's file become text."""

import codecs
import os
import re
from collections.abc import Callable
from typing import TypeVar

from dfinite.errors import InputError

Path = str | os.PathLike[str]
_Parsed = TypeVar("_Parsed")

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)

_EXPORT = "save it as CSV or plain text"
_SIGNATURES = (
    ((b"PK\x03\x04",), f"a zip archive or a workbook (xlsx, ods); unpack it, or {_EXPORT}"),
    ((b"\xd0\xcf\x11\xe0",), f"an Office document (xls, doc); {_EXPORT}"),
    ((b"{\\rtf",), f"a rich-text document (rtf); {_EXPORT}"),
    ((b"%PDF-",), "a PDF document; copy its text into a plain file"),
    ((b"\x1f\x8b",), "compressed with gzip; unpack it first"),
    ((b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"), "compressed; unpack it first"),
    ((b"\x93NUMPY",), f"a NumPy array; {_EXPORT}"),
    ((b"\x89PNG", b"\xff\xd8\xff"), "an image, not text"),
)

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")

# Code pages disagree on which byte is a dash. No common one has it at 0xA0, the no-break space.
# In the East Asian ones it is two bytes, and the second may look like a letter.
_POSSIBLE_SIGN = re.compile(rb"(?:[\x80-\x9f\xa1-\xff]|\B[\x81-\x9f\xa1-\xfe][@-~])[0-9]")


def decode(data: bytes) -> str:
    r"""The text of a file, with no byte-order mark and with "\n" for every line end.

    UTF-8, UTF-16 and UTF-32 are told apart with or without a mark. Anything else is read as
    Windows-1252, unless another code page could give another number.

    >>> decode("1\r\n−2\r\n".encode("utf-16"))
    '1\n−2\n'
    """
    for signatures, kind in _SIGNATURES:
        if data.startswith(signatures):
            raise InputError(f"the file is {kind}")
    text = _characters(data).removesuffix("\x1a")  # DOS ends a file with Ctrl-Z.
    # Files that were joined keep a mark at the start of each part.
    text = unify_newlines(text).lstrip("\ufeff").replace("\n\ufeff", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"line {line}: the control character {control[0]!r} shows that the file is binary "
            "or damaged; save it as plain UTF-8 text"
        )
    return text


def read_file(path: Path, parse: Callable[[str], _Parsed]) -> _Parsed:
    """What `parse` makes of the text of a file. Every message begins with the path."""
    name = printable_path(path)
    if os.path.isdir(path):
        raise InputError(f"{name}: this is a directory, not a file")
    try:
        with open(path, "rb") as file:
            data = file.read()
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{name}: the file cannot be read ({error.strerror})") from None
    except ValueError:
        raise InputError(f"{name}: this is not a valid file name") from None
    try:
        return parse(decode(data))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def printable_path(path: Path) -> str:
    """A path as it can stand in a one-line message. What is no path is refused."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path is text or a Path, not a {type(path).__name__}")
    name = os.fspath(path)
    return name if name and name.isprintable() else repr(name)


def unify_newlines(text: str) -> str:
    r"""The same text with "\n" for the line ends of Windows, old Macs and Unicode."""
    # The first is what comes of writing "\r\n" to a file opened as text on Windows.
    for ending in ("\r\r\n", "\r\n", "\r", "\x0b", "\x0c", "\x85", "\u2028", "\u2029"):
        text = text.replace(ending, "\n")
    return text


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _strictly(data[len(mark) :], encoding)
    if wide := _wide_encoding(data):
        return _strictly(data, wide)
    try:
        return data.decode("UTF-8")
    except UnicodeDecodeError:
        return _legacy(data)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = unify_newlines(data[: error.start].decode(encoding)).count("\n") + 1
        raise InputError(
            f"line {line}: the file starts as {encoding} but is damaged or cut short here; "
            "save it again as UTF-8"
        ) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by the zero bytes of its ASCII characters."""
    if b"\0" not in data:
        return None
    for encoding in ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE"):
        sample = data[:4096].decode(encoding, "replace")
        if 2 * len(re.findall(r"[ -~\t\r\n]", sample)) > len(sample):
            return encoding
    return None


def _legacy(data: bytes) -> str:
    text = data.decode("cp1252", "replace")
    if _CONTROL.search(text.removesuffix("\x1a")):
        return text  # It is binary, and `decode` says so.
    for number, line in enumerate(data.splitlines(), 1):
        if (sign := _POSSIBLE_SIGN.search(line)) and not line.lstrip().startswith((b"#", b"%")):
            raise InputError(
                f"line {number}: the file is not UTF-8, and the byte 0x{sign[0][0]:02X} before a "
                "digit may be a minus sign; save the file as UTF-8, or type the sign as '-'"
            )
    return text
