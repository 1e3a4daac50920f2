"""What goes wrong on other people's machines, made to happen on this one."""

import errno
import os
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest


@contextmanager
def full_disk(room=0):
    """No file can grow past `room` bytes."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@contextmanager
def protected_on_windows(folder):
    """Nothing can be made in `folder`, yet `os.access` allows it, and `tempfile` sees Windows."""
    refusals = []

    def guarded(make):
        def guard(path, *args, **options):
            if Path(folder) in (Path(path).parent, Path(path)) and not (
                make.__name__ == "mkdir" and Path(path) == folder
            ):
                refusals.append(path)
                assert len(refusals) < 50, "it keeps trying"
                raise PermissionError(errno.EACCES, "Access is denied")
            return make(path, *args, **options)

        return guard

    with ExitStack() as patches:
        for name in ("open", "mkdir"):
            patches.enter_context(mock.patch.object(os, name, guarded(getattr(os, name))))
        windows = SimpleNamespace(**vars(os) | {"name": "nt"})
        patches.enter_context(mock.patch.object(tempfile, "_os", windows))
        yield
