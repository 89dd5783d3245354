"""A Dask scheduler as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress

from ibmcml.commands.terminal import console

CONNECT_SECONDS = 5


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            '--scheduler needs Dask; in the ibmcml source folder, run: pip install ".[cluster]"'
        ) from None
    logging.disable(logging.ERROR)  # Dask's tracebacks would bury our one line
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"no Dask scheduler answers at {address} ({error}); start one, or give an address like tcp://HOST:8786"
        ) from None
    try:
        if not client.nthreads():
            console.print("The scheduler has no workers yet; runs start when one joins.")
        yield client.get_executor(pure=False)
    except Exception as error:
        if client.status != "running":
            raise OSError(f"lost the Dask scheduler at {address}") from error
        raise
    finally:
        with suppress(TimeoutError):
            client.close(timeout=1)
