"""The memory and cores that this process may use. Batch systems and containers allow less than the machine has."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

PROCESS = Path("/proc/self")
# The limit, the use, and the prefix in memory.stat of totals that include nested groups.
MEMORY_FILES = (
    ("memory.max", "memory.current", ""),  # cgroup v2
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),  # cgroup v1
)


def free_memory() -> tuple[float, str]:
    """The bytes that can still be had, and the limit that says so, which is "" if it is the machine's own."""
    limits = [(psutil.virtual_memory().available, ""), (address_space(), "the limit set by `ulimit -v`")]
    return min([*limits, *_group_memory()], key=lambda limit: limit[0])


def address_space() -> float:
    """The bytes left under `ulimit -v`, which counts all that is mapped, whether used or not."""
    if sys.platform != "linux":  # other systems lack the limit, or do not enforce it
        return math.inf
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return math.inf if limit == resource.RLIM_INFINITY else max(0, limit - psutil.Process().memory_info().vms)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _groups("cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # the other version's files, or "max"
                quota, period = (int(word) for name in files for word in (group / name).read_text().split())
                if quota > 0 and period > 0:
                    cores = min(cores, math.ceil(quota / period))
    return cores


def _group_memory() -> Iterator[tuple[float, str]]:
    for group in _groups("memory"):
        for limit_file, use_file, prefix in MEMORY_FILES:
            try:
                limit = int((group / limit_file).read_text())
            except (OSError, ValueError):  # the other version's file, or "max"
                continue
            used = 0
            with suppress(OSError, ValueError):  # some sandboxes show the limit alone
                used = int((group / use_file).read_text())
                counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
                limit = min(limit, int(counts.get("hierarchical_memory_limit", limit)))  # of groups out of sight
                # Cached files are dropped when memory is needed.
                used -= sum(int(counts.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
            yield max(0, limit - max(0, used)), f"the limit of this job or container ({group / limit_file})"


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's Linux control groups (cgroups) and of all above them, whose limits bind too."""
    try:
        memberships, mounts = (os.fsdecode((PROCESS / name).read_bytes()) for name in ("cgroup", "mountinfo"))
    except OSError:
        return
    paths = {}
    for line in memberships.splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = Path(path)
    for line in mounts.splitlines():
        fields = [field.replace(r"\040", " ") for field in line.split(" ")]
        root, folder, kind, options = fields[3], Path(fields[4]), fields[-3], fields[-1].split(",")
        if kind in paths and (kind == "cgroup2" or controller in options):
            # A container may see only its own part of the tree.
            inner = paths[kind].relative_to(root) if paths[kind].is_relative_to(root) else Path()
            yield from (folder / part for part in (inner, *inner.parents))
