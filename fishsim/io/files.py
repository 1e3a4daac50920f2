"""Files as bytes by name, with their archives opened in memory. Nothing is unpacked to disk."""

import bz2
import io
import lzma
import os
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from ..common.errors import InputError

Files = Mapping[str, bytes]

MAX_UPLOAD_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_FILES = 5_000
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_DEEPEST_ARCHIVE = 4
_STREAMS = {
    b"\x1f\x8b": lambda: zlib.decompressobj(zlib.MAX_WBITS | 16),
    b"BZh": bz2.BZ2Decompressor,
    b"\xfd7zXZ\0": lzma.LZMADecompressor,
}
_PIECE = 1 << 16
# An assessment's folder also holds its scripts, figures and reports.
_NEVER_DATA = re.compile(
    r"(?i).*\.(r|rmd|py|cpp|tpl|md|bib|pdf|png|jpe?g|svg|docx?|odt|pptx?|exe|dll)"
)


def files_at(paths: Iterable[Path]) -> dict[str, bytes]:
    """The files at these paths and in the folders beneath them."""
    files: dict[str, bytes] = {}
    size = 0
    try:
        for path in paths:
            for file in _walk(path):
                size += file.stat().st_size
                _check_upload(size, len(files) + 1, str(path))
                files[file.as_posix()] = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=str(error.filename)) from None
    return files


def unpacked(files: Files) -> dict[str, bytes]:
    """The files with each archive replaced by its members, in the order of their names."""
    _check_upload(sum(map(len, files.values())), len(files))
    unpacker = _Unpacker()
    for name, data in files.items():
        unpacker.add(name, data, depth=0)
    return dict(sorted(unpacker.files.items()))


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except ZIP_FAULTS:
        return False


def base_name(name: str) -> str:
    """The last part of a file's name, also where it was written on Windows."""
    return re.split(r"[/\\]", name)[-1]


def _walk(path: Path) -> Iterator[Path]:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on an overlong name
        raise InputError("there is no such file or folder.", file=str(path))
    if path.is_file():
        yield path
    for folder, folders, names in os.walk(path):
        folders[:] = sorted(name for name in folders if not _is_clutter(name))
        for file in (Path(folder, name) for name in sorted(names) if not _is_clutter(name)):
            if file.is_file():
                yield file


def _is_clutter(name: str) -> bool:
    hidden = name.startswith((".", "~$", "__MACOSX")) and name not in (".", ".RData")
    return hidden or bool(_NEVER_DATA.fullmatch(name))


def _check_upload(size: int, count: int, file: str = "") -> None:
    if size > MAX_UPLOAD_BYTES or count > MAX_FILES:
        limit = f"{MAX_UPLOAD_BYTES // 10**6} MB in {MAX_FILES:,} files"
        raise InputError(f"too large: fishsim reads at most {limit} at once.", file=file)


class _Unpacker:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.room, self.members = MAX_UNPACKED_BYTES, 0

    def add(self, name: str, data: bytes, depth: int) -> None:
        name = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", name)
        if depth > _DEEPEST_ARCHIVE:
            raise InputError("holds archives within archives too deeply.", file=name)
        try:
            members = self._members(name, data)
        except InputError:
            raise
        except (*ZIP_FAULTS, lzma.LZMAError, tarfile.TarError):
            cause = "the compressed file is damaged, cut short or locked. Save or copy it again."
            raise InputError(cause, file=name) from None
        if members is None:
            self.files[name] = data
        for member, content in members or ():
            self.add(member, content, depth + 1)

    def _members(self, name: str, data: bytes) -> list[tuple[str, bytes]] | None:
        """What an archive holds, or None for any other file."""
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._zip(name, data)
        if data[257:262] == b"ustar":
            return self._tar(name, data)
        for magic in _STREAMS:
            if data.startswith(magic):
                return [(re.sub(r"(?i)\.(gz|bz2|xz)$", "", name), self._stream(name, data, magic))]
        return None

    def _stream(self, name: str, data: bytes, magic: bytes) -> bytes:
        """Several streams may follow one another, and each counts as a file."""
        content, at = io.BytesIO(), 0
        while data.startswith(magic, at):
            self._take(name, 0, 1)
            stream: Any = _STREAMS[magic]()
            while not stream.eof:
                piece = getattr(stream, "unconsumed_tail", b"")
                if not piece and getattr(stream, "needs_input", True):
                    piece = data[at : at + _PIECE]
                    at += len(piece)
                size = content.write(stream.decompress(piece, 64 * _PIECE))
                self._take(name, size, 0)
                if at == len(data) and not (piece or size or stream.eof):
                    raise EOFError
            at -= len(stream.unused_data)
        return content.getvalue()

    def _zip(self, name: str, data: bytes) -> list[tuple[str, bytes]] | None:
        self._take(name, 0, data.count(b"PK\x01\x02"))  # its list of members, before that is read
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [member for member in archive.infolist() if not member.is_dir()]
        self._take(name, sum(member.file_size for member in members), 0)
        # Only these two are unpacked no further than the size that a member declares.
        if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError("has an unusual compression. Make an ordinary zip.", file=name)
        if is_workbook(data):
            return None
        if "content.xml" in archive.namelist():
            return None  # an OpenDocument file
        return [
            (path, _content(archive, member))
            for member in members
            if (path := _member_path(name, member.filename))
        ]

    def _tar(self, name: str, data: bytes) -> list[tuple[str, bytes]]:
        found = []
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            for member in archive:
                self._take(name, member.size, 1)
                if member.isfile() and (path := _member_path(name, member.name)):
                    stream = archive.extractfile(member)
                    found.append((path, stream.read() if stream else b""))
        return found

    def _take(self, name: str, size: int, members: int) -> None:
        self.room, self.members = self.room - size, self.members + members
        if self.room < 0 or self.members > MAX_FILES:
            limit = f"{MAX_UNPACKED_BYTES // 10**6} MB or {MAX_FILES:,} files"
            raise InputError(f"too large: it unpacks to more than {limit}.", file=name)


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:  # piece by piece, which takes half the memory
        shutil.copyfileobj(stream, content := io.BytesIO())
    return content.getvalue()


def _member_path(archive: str, member: str) -> str | None:
    """The name under which a member goes on, or None for one that is of no use."""
    path = PurePosixPath(member.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or re.match(r"[A-Za-z]:", member):
        raise InputError(f"its member {member!r:.80} lies outside the archive.", file=archive)
    return None if any(map(_is_clutter, path.parts)) else f"{archive}/{path}"
