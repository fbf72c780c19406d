"""Reading a user's text file, however it was saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from controller.maps.problems import FileProblems, Problem, quoted

LARGEST_FILE = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHIC_QUOTES = "\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}"


def read_text(path: Path) -> str:
    """The file's text with plain line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise _refusal(path, f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise _refusal(path, f"is larger than the limit of {LARGEST_FILE // 1_000_000} MB")
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.lstrip("\ufeff").rstrip("\x1a\0")
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise _refusal(path, "is not text in UTF-8, UTF-16 or Windows-1252")


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables."""
    # Text pasted from a web page or a word processor is spaced with no-break spaces.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise _refusal(path, "is nested too deeply") from None
    except ValueError as error:
        raise _refusal(path, f"is not valid TOML: {error}{_hint(str(error), text)}") from None


def _hint(error: str, text: str) -> str:
    place = re.search(r"at line ([0-9]+)", error)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    advice = ""
    if "overwrite" in error or "twice" in error:
        advice = "; a key or table is given twice"
    elif any(quote in line for quote in _TYPOGRAPHIC_QUOTES):
        advice = '; these are typographic quotes, and TOML needs straight ones (")'
    elif re.search(r"= *[0-9][0-9.,]* *[^\s0-9.,#\]}]", line):
        advice = '; a quantity stands in quotes, as in "20 m/min"'
    return f": {quoted(line)}{advice}"


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return ("utf-8", "cp1252")


def _refusal(path: Path, message: str) -> FileProblems:
    return FileProblems(str(path), [Problem("", message)])
