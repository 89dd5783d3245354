"""How large a job may be. Everything here is checked before any work starts."""

import os
import shutil
from pathlib import Path
from typing import Any

import psutil

from compare.catalogue import ModelClass, ask
from ibm.checks import whole_number

MOST_RUNS = 2_000_000
MOST_GENERATIONS = 10_000_000
MOST_WORKERS = 4096


def thread_count(workers: int | None) -> int:
    """As many as asked for, or else the cores this process may use: under a batch system, not all."""
    if workers is not None:
        return whole_number("workers", workers, 1, MOST_WORKERS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_memory(model: ModelClass, description: Any, **options: Any) -> int:
    return ask(model, "memory_needed", description, 0, **options)


def check_memory(needed: float, what: str, fix: str) -> int:
    """Refuse a job that cannot fit in memory; otherwise return how many such jobs fit at once."""
    if needed < 1e6:
        return MOST_WORKERS
    free = psutil.virtual_memory().available
    if needed > free:
        raise ValueError(f"{what} needs about {_size(needed)} of memory, but {_size(free)} is free; {fix}")
    return int(free // needed)


def check_disk(needed: float, folder: Path) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    free = shutil.disk_usage(existing).free
    if needed > free:
        raise ValueError(
            f"this study needs about {_size(needed)} in {folder}, but {_size(free)} is free; "
            "make room, choose another folder, or use fewer runs or generations"
        )


def _size(count: float) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:,.1f} MB"
