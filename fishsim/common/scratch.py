"""A folder for drafts, beside the place where they are going."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A new folder in `parent` that is removed afterwards, or an OSError at once.

    `tempfile` will not do. On Windows it takes "access denied" for a name that is taken, and in a
    protected folder it tries two billion others.
    """
    folder = parent / f".fishsim-{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def check_writable(folder: Path) -> None:
    """Raise the OSError that making a file in `folder` would."""
    probe = folder / f".fishsim-{secrets.token_hex(6)}"
    probe.touch(exist_ok=False)
    probe.unlink()
