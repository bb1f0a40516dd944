import unicodedata

import pytest

from ttcrp.formats.text import decode, read_bytes, read_text
from ttcrp.problem import InputError

NAMES = "Cảng Đình Vũ\nLạch Huyện, đường Nguyễn Văn Linh\n"


def as_cp1258(text):
    """As Windows saves it: a letter that the code page lacks is a vowel plus a tone mark."""
    data = b""
    for letter in text:
        try:
            data += letter.encode("cp1258")
        except UnicodeEncodeError:
            parts = unicodedata.normalize("NFD", letter)
            tone = next(mark for mark in parts if mark in "\u0300\u0301\u0303\u0309\u0323")
            data += (unicodedata.normalize("NFC", parts.replace(tone, "")) + tone).encode("cp1258")
    return data


@pytest.mark.parametrize(
    "data",
    [
        *(NAMES.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *(NAMES.encode(name) for name in ("utf-16-le", "utf-16-be")),
        unicodedata.normalize("NFD", NAMES).encode(),
        NAMES.replace("\n", "\r\n").encode(),
        NAMES.replace("\n", "\r").encode(),
        as_cp1258(NAMES),
    ],
)
def test_every_way_of_saving_gives_the_same_text(data):
    assert decode(data) == NAMES


@pytest.mark.parametrize("name", ["Hà Nội", "Bãi A", "Kho Bắc Ninh", "Đ"])
def test_short_vietnamese_in_cp1258(name):
    assert decode(as_cp1258(f"id,name\nP1,{name}")) == f"id,name\nP1,{name}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("name", ["A", "Đ", "Köln", "上海港", "°±²½ ™§"])
def test_short_unicode_in_any_language(name, encoding):
    assert decode(f"id,name\nP1,{name}\n".encode(encoding)) == f"id,name\nP1,{name}\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Köln", "cp1252"),
        ("Köln", "cp850"),
        ("Straße", "cp1252"),
        ("上海", "gbk"),
        ("São Paulo", "cp1252"),
        ("Dvořák", "cp1250"),
        ("Москва", "cp1251"),
        ("上海港", "gbk"),
    ],
)
def test_another_code_page_is_not_taken_for_vietnamese(name, encoding):
    data = f"name\n{name}".encode(encoding)
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        decode(data)
    assert decode(data, encoding=encoding) == f"name\n{name}"


def test_a_stray_byte_in_utf8_is_named():
    with pytest.raises(InputError, match="line 3: byte 0xE9"):
        decode(NAMES.encode() + b"caf\xe9")


def test_a_byte_order_mark_wins_over_the_option():
    assert decode(NAMES.encode("utf-8-sig"), encoding="cp1252") == NAMES


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(encoding):
    with pytest.raises(InputError, match="not a text encoding"):
        decode(b"abc", encoding=encoding)


def test_unreadable_paths_are_input_errors(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(InputError):
        read_text(tmp_path / ("long" * 200))


def test_the_size_limit_is_exact(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"12345")
    assert read_bytes(path, limit_bytes=5) == b"12345"
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(path, limit_bytes=4)
