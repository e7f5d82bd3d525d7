"""Facts about this machine and this copy of the code."""

import contextlib
import functools
import platform
import re
import resource
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

_PACKAGES = ("mmotbench", "numpy", "scipy", "numba", "llvmlite", "POT")
_CHECKOUT = Path(__file__).resolve().parents[2]


@functools.cache
def provenance() -> dict[str, Any]:
    """The commit, the package versions and the processor, for a record."""
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    model = re.search(r"^model name\s*: (.+)$", _read("/proc/cpuinfo"), re.MULTILINE)
    processor = model[1] if model else platform.processor() or platform.machine()
    return {"commit": _commit(), "versions": versions, "processor": processor}


def _commit() -> str | None:
    """With "-dirty" where tracked files have changed; None outside a checkout."""
    if not (_CHECKOUT / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(
            command, cwd=_CHECKOUT, text=True, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _read(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""


def available_memory() -> int:
    """In bytes: the least of what is free, the container's limit and the process's."""
    limits = [int(psutil.virtual_memory().available)]
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        if (limit := _read(path).strip()).isdigit():
            limits.append(int(limit))
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        limits.append(max(address_space - psutil.Process().memory_info().vms, 0))
    return min(limits)


_looking = 0.0  # CPU seconds spent on looking for children, which no method should pay for


def cpu_time_with_children() -> float:
    """Of this process and of all that it has started, ended or not."""
    global _looking
    own, ended = time.process_time(), resource.getrusage(resource.RUSAGE_CHILDREN)
    total = own - _looking + ended.ru_utime + ended.ru_stime
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])
    _looking += time.process_time() - own
    return total


def reset_peak_memory() -> None:
    """Only Linux can. Elsewhere the peak is that of the process's whole life."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_memory_mb() -> float:
    if peak := re.search(r"^VmHWM:\s*(\d+) kB", _read("/proc/self/status"), re.MULTILINE):
        return int(peak[1]) / 1024
    unit = 1024**2 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
