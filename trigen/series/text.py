"""From a path to text, whatever the encoding and the line ends."""

import codecs
import re
import stat
from difflib import get_close_matches
from pathlib import Path

from trigen.errors import Fault, InputError, Place

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 1 << 16
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1e]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_OTHER_ALPHABETS = ["cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5", "koi8_r"]
# Bytes above 127 that Western text is likely to hold. The code page that yields most of them is taken.
_WESTERN_SIGNS = set("äöüÄÖÜßéèêëÉàâáãåÅæøØçîïíñôóõùûúº°²³µ€£\N{NO-BREAK SPACE}\N{EN DASH}")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """The content of a regular file that is no larger than the limit."""
    place = Place(str(path))
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(Fault(f"This is {kind}, not a file.", "Name a regular file.", place))
        if status.st_size > limit_bytes:
            problem = f"The file has {status.st_size / 1e6:.1f} MB; the limit is {limit_bytes / 1e6:.3g} MB."
            raise InputError(Fault(problem, "Keep only the part that the model needs.", place))
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(Fault("There is no such file.", _similar_file(path), place)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        cure = "Check its name and permissions, and close any program that locks it."
        raise InputError(Fault(f"The file cannot be read ({reason}).", cure, place)) from None


def _similar_file(path: Path) -> str:
    try:
        names = {entry.name.casefold(): entry.name for entry in path.parent.iterdir()}
    except OSError:
        return f"Check the path: there is no folder '{path.parent}' to look in."
    close = get_close_matches(path.name.casefold(), names, n=1)
    return f"Did you mean '{names[close[0]]}'?" if close else "Check its name and folder."


def decode_text(data: bytes, place: Place) -> str:
    """Text in any usual encoding, without a byte-order mark and with `\\n` for every line end."""
    return decode_with_encoding(data, place)[0]


def decode_with_encoding(data: bytes, place: Place) -> tuple[str, str]:
    """As `decode_text`, and the name of the encoding that was found."""
    encoding = _find_encoding(data)
    cure = "Save it as UTF-8 text."
    try:
        text = data.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
    except UnicodeDecodeError as error:
        problem = f"The file looks like {encoding} text, but byte {error.start} does not fit."
        raise InputError(Fault(problem, cure, place)) from None
    if encoding.startswith("utf-8"):  # a few bytes may have been typed in by an editor that knows no UTF-8
        text = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # DOS programs and data loggers pad the end
    if _CONTROL_CHARACTERS.search(text, 0, _SAMPLE_BYTES) or "\x00" in text:
        raise InputError(Fault("The file holds binary data, not text.", cure, place))
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text, encoding


def _find_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    if data.isascii():
        return "ascii"
    as_utf8 = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    well_formed = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - strays
    return "utf-8" if well_formed >= strays else _guess_code_page(data)


def _guess_code_page(data: bytes) -> str:
    """Statistics need more letters than a table of numbers has, so Western code pages are tried first."""
    high_bytes = re.sub(rb"[\x00-\x7f]+", b"", data)[:_SAMPLE_BYTES]

    def western_share(encoding: str) -> float:
        return sum(sign in _WESTERN_SIGNS for sign in high_bytes.decode(encoding)) / len(high_bytes)

    western = max((name for name in ("cp1252", "mac_roman", "cp850") if _decodes(data, name)), key=western_share)
    if western_share(western) >= 0.7 and not re.search(rb"[\x80-\xff]{4}", data):
        return western
    from charset_normalizer import from_bytes

    wordy_lines = b"\n".join(line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii())
    guess = from_bytes(wordy_lines, cp_isolation=["cp1252", *_OTHER_ALPHABETS]).best()
    return guess.encoding if guess and _decodes(data, guess.encoding) else western


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
