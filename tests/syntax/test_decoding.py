import gzip
import io
import random
import zipfile

import pytest

from dfinite.errors import InputError
from dfinite.syntax.decoding import decode, read_file

TEXT = "# Apéry\n0 1\n1 −5\n"
UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\ufeff"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n", "\u2028"])
def test_unicode(encoding, mark, newline):
    assert decode((mark + TEXT.replace("\n", newline)).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("text", ["", "7", "12"])
def test_short_files(encoding, text):
    assert decode(text.encode(encoding)) == text


def test_joined_files_and_the_end_mark_of_dos():
    assert decode("1\n".encode("utf-8-sig") + "2\n".encode("utf-8-sig") + b"\x1a") == "1\n2\n"


def test_legacy_text_that_changes_no_number():
    text = "Apéry – Zahlen\n# pages 3–5\n1,\xa05, …\n"
    assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize("encoding", ["cp1252", "cp1251", "mac-roman", "gbk", "big5"])
def test_a_legacy_dash_before_digits_is_not_guessed(encoding):
    with pytest.raises(InputError, match=r"line 2: .*minus sign.*UTF-8"):
        decode("1\n–5\n".encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
def test_cut_in_the_middle_of_a_character(encoding):
    with pytest.raises(InputError, match=r"line 3: .*cut short"):
        decode("1\n2\n34".encode(encoding)[:-1])


def workbook():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (workbook(), "xlsx"),
        (gzip.compress(b"1 2 3"), "gzip"),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"{\\rtf1 1, 2}", "rich-text"),
        (bytes(range(256)), "binary"),
        (b"1\n2\n3\n\0\0\0\0", "line 4: .*binary"),
    ],
    ids=["xlsx", "gzip", "pdf", "rtf", "bytes", "padded"],
)
def test_not_text(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data)


def test_read_file(tmp_path):
    path = tmp_path / "terms.txt"
    with pytest.raises(InputError, match=r"terms\.txt: there is no such file"):
        read_file(path, str)
    with pytest.raises(InputError, match="directory"):
        read_file(tmp_path, str)
    with pytest.raises(InputError, match="not a valid file name"):
        read_file("a\0b", str)
    path.write_bytes(workbook())
    with pytest.raises(InputError, match=r"terms\.txt: .*xlsx"):
        read_file(path, str)
    with pytest.raises(InputError, match="cannot be read"):
        read_file(path / "inner", str)
    path.write_bytes(TEXT.encode("utf-16"))
    assert read_file(path, str) == read_file(str(path), str) == TEXT


def test_random_bytes_give_text_or_one_line():
    rng = random.Random(1)
    pieces = [
        b"\0",
        b"1",
        b"\n",
        b"\r",
        b"\xff\xfe",
        b"\xfe\xff",
        b"\xef\xbb\xbf",
        b"\xd8",
        b"\x81",
    ]
    for _ in range(3000):
        try:
            assert "\r" not in decode(b"".join(rng.choices(pieces, k=rng.randrange(10))))
        except InputError as error:
            assert str(error).isprintable()
