"""Options on a Dask cluster. Each carries its stock, so workers need no shared disk."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from ... import __version__
from ...common.errors import InputError
from ...model.scenario import Scenario
from .rows import Row, row_of

CONNECT_SECONDS, WORKER_SECONDS = 5, 30
_QUEUED_PER_THREAD = 4


def on_cluster(options: Iterator[tuple[str, Scenario]], address: str) -> Iterator[tuple[str, Row]]:
    """Rows as they finish. Dask gives the work of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            'needs Dask. Install it with: pip install ".[cluster]"', "scheduler"
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(f"no Dask scheduler answers at {address}.", "scheduler") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
            yield from _rows(client, options)
        except TimeoutError:
            raise InputError(f"{address} has no workers.", "scheduler") from None
        except (CancelledError, OSError, KilledWorker, ImportError) as error:
            cause = str(error).strip().partition("\n")[0][:200] or type(error).__name__
            raise InputError(f"the cluster at {address} failed: {cause}", "scheduler") from None


def _rows(client: Any, options: Iterator[tuple[str, Scenario]]) -> Iterator[tuple[str, Row]]:
    from distributed import as_completed

    finished, keys = as_completed(loop=client.loop), {}

    def submit(count: int) -> None:
        for key, scenario in islice(options, count):
            future = client.submit(row_of, scenario, __version__, pure=False)
            keys[future.key] = key
            finished.add(future)

    submit(_QUEUED_PER_THREAD * max(sum(client.nthreads().values()), 4))
    for future in finished:
        yield keys.pop(future.key), future.result()
        submit(1)
