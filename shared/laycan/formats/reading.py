"""Finds the scenarios and set problems in files, folders and uploads, and tells their formats apart."""

import codecs
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import chain, islice
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import orjson

from laycan.errors import Flaw, InputError
from laycan.formats import limits
from laycan.formats.documents import Document, parse
from laycan.formats.read_options import ReadOptions
from laycan.formats.set_files import read_sets
from laycan.formats.text import decode, wide_encoding
from laycan.formats.tramp import read_tramp
from laycan.scenario.model import Scenario
from laycan.solver.problem import SetProblem

__all__ = ["ReadOptions", "load", "read_documents", "read_uploads"]

_DEFAULTS = ReadOptions()
_HEAD = 64 * 1024
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_INPUT = re.compile(
    r"^([.~]|readme|licen[cs]e|__)|\.(md|rst|html?|pdf|png|jpe?g|svg|mps|log|py|sh|bak|db|ini)$",
    re.IGNORECASE,
)
_FORMATS = "JSON, JSON Lines, a workbook, a folder of CSV files, a tramp benchmark or a set problem"


class _Source(NamedTuple):
    """A file, on disk or uploaded."""

    path: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @property
    def stem(self) -> str:
        return PurePosixPath(self.path).stem


def read_documents(
    paths: Iterable[str | os.PathLike[str]], options: ReadOptions = _DEFAULTS
) -> Iterator[Document]:
    """Each problem in these files and folders, lazily and in order. `-` is standard input.

    It never raises for bad input: what cannot be read gives a Document with flaws.
    """
    for path in paths:
        yield from _read_path(path, options)


def read_uploads(files: Iterable[tuple[str, bytes]], options: ReadOptions = _DEFAULTS) -> Iterator[Document]:
    """As `read_documents`, for files given by name and content. Names are never looked up on disk."""
    for name, data in files:
        yield from _read_file(_Source(_printable(name), partial(io.BytesIO, data)), options)


def load(
    source: str | os.PathLike[str] | Mapping[str, Any], options: ReadOptions = _DEFAULTS
) -> Scenario | SetProblem:
    """The one problem at a path, or in a dict of the JSON form. Raises InputError with all its flaws."""
    if isinstance(source, Mapping):
        return parse(_from_mapping(source))
    if not isinstance(source, str | os.PathLike):
        raise limits.refusal("", "", f"Give a path or a dict, not {type(source).__name__}.")
    first, *others = islice(read_documents([source], options), 2)
    if others:
        message = "It holds more than one scenario, and only one can be used here. Give that one alone."
        raise limits.refusal(_printable(source), "", message)
    return parse(first)


def _from_mapping(scenario: Mapping[str, Any]) -> Document:
    def plain(value: Any) -> Any:
        if isinstance(value, date):
            return value.isoformat()
        if isinstance(value, Decimal | Mapping):
            return dict(value) if isinstance(value, Mapping) else float(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        raise TypeError(f"a {type(value).__name__} has no JSON form")

    try:
        # Not orjson, which would write NaN as null, and so hide it.
        body = json.dumps(scenario, default=plain).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise limits.refusal("scenario", "", f"It must hold only JSON values: {error}.") from None
    return Document(None, "scenario", body)


def _printable(path: str | os.PathLike[str]) -> str:
    return "".join(c if c.isprintable() else "\ufffd" for c in os.fspath(path))


def _flawed(path: str, flaws: Iterable[Flaw]) -> Document:
    return Document(PurePosixPath(path).stem or path, path, flaws=tuple(flaws))


def _unreadable(path: str, error: OSError | ValueError) -> Document:
    reason = "There is no such file or folder" if isinstance(error, FileNotFoundError) else None
    reason = reason or f"It cannot be read: {getattr(error, 'strerror', None) or error}"
    return _flawed(path, [Flaw(path, "", f"{reason}. Check the path.")])


def _read_path(path: str | os.PathLike[str], options: ReadOptions) -> Iterator[Document]:
    if path == "-":
        yield from _read_file(_Source("stdin", lambda: nullcontext(sys.stdin.buffer)), options)
    elif os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long.
        found = False
        for document in _read_folder(Path(path), options):
            found = True
            yield document
        if not found:
            yield _flawed(
                _printable(path), [Flaw(_printable(path), "", f"It holds no input. Give {_FORMATS}.")]
            )
    else:
        yield from _read_file(_on_disk(Path(path)), options)


def _on_disk(path: Path) -> _Source:
    return _Source(_printable(path), lambda: path.open("rb"))


def _read_folder(folder: Path, options: ReadOptions) -> Iterator[Document]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not _NOT_INPUT.search(entry.name))
        files = [entry for entry in entries if entry.is_file()]
        folders = [entry for entry in entries if entry.is_dir() and not entry.is_symlink()]
    except OSError as error:
        yield _unreadable(_printable(folder), error)
        return
    for file in files:
        yield from _read_file(_on_disk(file), options)
    for inner in folders:
        yield from _read_folder(inner, options)


def _read_file(source: _Source, options: ReadOptions) -> Iterator[Document]:
    try:
        with source.open() as stream:
            yield from _read_stream(stream, source, options)
    except InputError as error:
        yield _flawed(source.path, error.flaws)
    except OSError as error:
        yield _unreadable(source.path, error)


def _read_stream(stream: IO[bytes], source: _Source, options: ReadOptions) -> Iterator[Document]:
    head = stream.read(_HEAD)
    blocks = chain([head], iter(partial(stream.read, _HEAD), b""))
    start = decode(head).lstrip()
    kind = options.format
    if not start and len(head) < _HEAD:
        raise limits.refusal(source.path, "", f"It is empty. Give {_FORMATS}.")
    if kind == "json" or (kind is None and (start[:1] in "{[" or source.path.endswith((".json", ".jsonl")))):
        yield from _read_json(_lines(blocks, wide_encoding(head), source.path), source)
        return
    if kind == "tramp" or (kind is None and start.startswith("%") and not start.startswith("%PDF")):
        data = read_tramp(decode(_joined(blocks, source.path)), source.path, source.stem)
    elif kind in ("partition", "cover", "pack") or (kind is None and re.match(r"[-+]?\d+\s+[-+]?\d", start)):
        data = read_sets(decode(_joined(blocks, source.path)), source.path, source.stem, kind)
    else:
        raise limits.refusal(
            source.path, "", f"Its format is not recognised. Give {_FORMATS}, or use --format."
        )
    yield Document(source.stem, source.path, orjson.dumps(data))


def _joined(blocks: Iterable[bytes], file: str) -> bytes:
    whole = io.BytesIO()
    for block in blocks:
        if whole.tell() + len(block) > limits.MOST_BYTES:
            raise limits.refusal(file, "", limits.TOO_LARGE)
        whole.write(block)
    return whole.getvalue()


def _lines(blocks: Iterable[bytes], encoding: str | None, file: str) -> Iterator[bytes]:
    """The lines with their ends, in an encoding of single bytes."""
    if encoding:
        blocks = (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))
    pending = bytearray()
    for block in blocks:
        for piece in block.splitlines(keepends=True):
            # A CR that ends a block may be half of a CRLF, so a line is known to be whole only later.
            if pending.endswith(b"\n") or (pending.endswith(b"\r") and piece != b"\n"):
                yield bytes(pending)
                pending.clear()
            pending += piece
        if len(pending) > limits.MOST_BYTES:
            raise limits.refusal(file, "", limits.TOO_LARGE)
    yield bytes(pending)


def _read_json(lines: Iterator[bytes], source: _Source) -> Iterator[Document]:
    """One scenario, or one for each line."""
    ahead: list[bytes] = []
    filled: list[bytes] = []
    for line in lines:
        ahead.append(line if ahead else line.removeprefix(codecs.BOM_UTF8))
        filled += [text] if (text := ahead[-1].strip()) else []
        if len(filled) == 2:
            break
    if source.path.lower().endswith((".jsonl", ".ndjson")):
        by_line = bool(filled) and filled[0] != b"{"
    else:
        by_line = (
            len(filled) == 2 and all(text.startswith(b"{") for text in filled) and filled[0].endswith(b"}")
        )
    if not by_line:
        yield Document.from_json(_joined(chain(ahead, lines), source.path), source.path, source.stem)
        return
    stem = source.stem
    for number, line in enumerate(chain(ahead, lines), 1):
        if text := line.strip(b" \t\r\n\x1a"):
            yield Document.from_json(text, f"{source.path}, line {number}", f"{stem}-{number}")
