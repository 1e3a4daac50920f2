"""Reference material that is kept beside the checkout and never committed."""

import os
import socket
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def unavailable(reason):
    """Skip a test that cannot run here, unless this is CI, where everything must run."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared_path(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        unavailable(f"the reference material ../shared/{name} is not beside the checkout")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return trial.getsockname()[1]
