"""The bytes and the text of an input, however it was compressed, encoded or piped."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import BinaryIO, Final, TextIO, cast

from mpi_discsp.errors import InputError

STANDARD_INPUT: Final = "-"
MAX_BYTES: Final = 2**31  # It bounds one input, after decompression.
MAX_EXPANSION: Final = 500  # Past ALWAYS_UNPACKED, a file may unpack to so many times its size.
ALWAYS_UNPACKED: Final = 2**27

_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma")
_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it is tried first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_SIGNATURE: Final = b"PK\3\4"  # Of all zip archives, only an xlsx workbook is read.
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes  # It has been decompressed.
    notes: list[str] = field(default_factory=list)  # They say what decoding had to assume.

    @classmethod
    def open(cls, path: str) -> Source:
        """Read a file, or standard input if the path is "-"."""
        name = display_name(path)
        return cls(name, _unpacked(raw_bytes(path), name))

    @cached_property
    def text(self) -> str:
        """The decoded text, with no byte-order mark and with "\\n" ending its lines."""
        text = self._decoded().lstrip("\ufeff").rstrip("\x1a")  # DOS ended files with Ctrl-Z
        if "\0" in text:
            raise InputError("this is not a text file", "Give a problem file", self.name)
        text = unicodedata.normalize("NFC", text)  # An accent has two spellings that look alike.
        text = text.replace("\xa0", " ")  # Text pasted from a page has no-break spaces.
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    @cached_property
    def utf8(self) -> bytes:
        """The text as UTF-8. A plain file, which may be large, is neither decoded nor copied."""
        plain = self.data.isascii() and not any(byte in self.data for byte in b"\0\r\x1a")
        return self.data if plain else self.text.encode()

    @property
    def title(self) -> str:
        """The file's name without folders and extensions."""
        return Path(without_packing(self.name)).stem

    def _decoded(self) -> str:
        data = self.data
        if wide := _wide_encoding(data):
            try:
                return data.decode(wide)
            except UnicodeDecodeError:
                cause = f"the file looks like {wide.upper()} text but is cut short or damaged"
                raise InputError(cause, "Save it again as UTF-8", self.name) from None
        for encoding in (*_declared_encoding(data), "utf-8"):
            try:
                return data.decode(encoding).encode().decode()  # Lone surrogates fail here.
            except (UnicodeError, LookupError):
                continue
        return self._guessed(data.removeprefix(codecs.BOM_UTF8))

    def _guessed(self, data: bytes) -> str:
        text = data.decode("utf-8", "surrogateescape")
        sound = len(text.encode("utf-8", "ignore").decode())
        stray, accented = len(text) - sound, sound - len(text.encode("ascii", "ignore"))
        if accented >= stray:  # UTF-8, into which something was pasted
            self.notes.append(f"bytes of {self.name} that are not UTF-8 were read as Windows-1252")
        else:
            self.notes.append(f"{self.name} is not UTF-8 and was read as Windows-1252")
            text = data.decode("ascii", "surrogateescape")
        # Windows-1252 leaves five bytes undefined, which other code pages use.
        high = range(0x80, 0x100)
        return text.translate(
            {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or b for b in high}
        )


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, text that is mostly ASCII shows by where its zero bytes are.
    head = data[:4096]
    zeros = tuple(2 * head[start::4].count(0) > len(head[start::4]) for start in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get(cast(tuple[bool, bool, bool, bool], zeros))


def _declared_encoding(data: bytes) -> list[str]:
    """Return what an XML declaration names, unless the bytes already show that it is wrong."""
    found = _DECLARED.match(data)
    try:
        usable = found and b"<?xml\\n+".decode(found[1].decode()) == "<?xml\\n+"
    except (UnicodeError, LookupError):
        return []
    return [found[1].decode()] if found and usable else []


def display_name(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


def without_packing(name: str) -> str:
    stem, suffix = os.path.splitext(name)
    return stem if suffix.lower() in _PACKED_SUFFIXES else name


def raw_bytes(path: str) -> bytes:
    """Return an input as it is stored. A stream can be read only once, so its bytes are kept."""
    try:
        if path == STANDARD_INPUT:
            return _standard_input(sys.stdin)
        if not os.path.isfile(path):
            return _stream(path)
        if os.path.getsize(path) > MAX_BYTES:
            raise _too_large(path)
        return Path(path).read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: str, error: OSError) -> InputError:
    cause = f"cannot read the file ({error.strerror or error})"
    return InputError(cause, "Check its name and permissions", display_name(path))


@cache
def _standard_input(stream: TextIO | None) -> bytes:
    if stream is None or stream.isatty():
        raise InputError(
            "nothing is piped in", "Pipe a file in, or give its name", "standard input"
        )
    return _read_up_to(stream.buffer, MAX_BYTES, _too_large("standard input"))


@cache
def _stream(path: str) -> bytes:
    with open(path, "rb") as stream:
        return _read_up_to(stream, MAX_BYTES, _too_large(path))


def _too_large(name: str) -> InputError:
    cause = f"the input is larger than {MAX_BYTES >> 30} GiB"
    return InputError(cause, "Give so large a problem as an HDF5 problem file", name)


def _read_up_to(stream: BinaryIO | io.BufferedIOBase, limit: int, beyond: InputError) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(1 << 22):
        if whole.tell() + len(piece) > limit:
            raise beyond
        whole.write(piece)
    return whole.getvalue()


def _unpacked(data: bytes, name: str) -> bytes:
    if data.startswith(ZIP_SIGNATURE) and b"xl/workbook.xml" in data:
        return data
    if data.startswith(ZIP_SIGNATURE) and b"opendocument.spreadsheet" in data[:200]:
        raise InputError("this is an OpenDocument spreadsheet", "Save it as xlsx or CSV", name)
    if data.startswith((ZIP_SIGNATURE, b"\x28\xb5\x2f\xfd")):
        raise InputError("this is a zip or zstd archive", "Unpack it first", name)
    opened = _decompressor(data)
    if opened is None:
        return data
    stream, failure = opened
    limit = min(max(ALWAYS_UNPACKED, MAX_EXPANSION * len(data)), MAX_BYTES)
    beyond = InputError(
        f"the file unpacks to more than {limit >> 20:,} MiB", "Unpack it first if it is sound", name
    )
    try:
        with stream:
            return _read_up_to(stream, limit, beyond)
    except (OSError, EOFError, MemoryError, failure):
        cause = "the compressed file is cut short or damaged"
        raise InputError(cause, "Fetch or compress it again", name) from None


def _decompressor(data: bytes) -> tuple[io.BufferedIOBase, type[Exception]] | None:
    """For compressed data, return a stream of the unpacked bytes and the error that it raises."""
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=io.BytesIO(data)), zlib.error
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        import bz2

        return bz2.BZ2File(io.BytesIO(data)), OSError
    if data.startswith((b"\xfd7zXZ\0", b"]\0\0")):
        import lzma

        return lzma.LZMAFile(io.BytesIO(data)), lzma.LZMAError
    return None
