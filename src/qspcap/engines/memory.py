"""How much memory this process may use, and the refusal of a run that needs more.

Engines ask before they allocate, so that a run that is too large ends with a message and is not
killed by the system. This is no part of the paper.
"""

import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from qspcap.errors import InputError

# A complex number in double precision.
AMPLITUDE_BYTES = 16
# A need of up to 64 MiB is granted without the cost of reading the limits. It is a round choice.
_UNCHECKED_BYTES = 2**26
# From here on a size has too many digits to read in GB, and is shown as a power of two.
_ASTRONOMICAL_BYTES = 1e18
_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_FOLD_ADVICE = "From a random input it can be folded onto fewer qubits: try --fold 7, or fold=7"
_NO_FOLD_ADVICE = (
    "Each qubit fewer halves that. A product formula cannot be folded, "
    "since folding changes the commutators that set its error"
)


class TooLargeError(InputError):
    """The refusal of a run that is valid, but that this machine or engine cannot hold."""


def _limit_files() -> Iterator[Path]:
    """The files that may hold a memory limit, for our control groups and all those above them."""
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, _, group_path = line.rpartition(":")
        group = Path(group_path.lstrip("/"))
        for folder in (group, *group.parents):
            yield _CONTROL_GROUPS / folder / "memory.max"  # version 2
            yield _CONTROL_GROUPS / "memory" / folder / "memory.limit_in_bytes"  # version 1


def _group_limits() -> list[int]:
    """The limits in bytes that a container or a scheduler has set through control groups."""
    limits = []
    with suppress(OSError):  # only Linux has control groups
        for file in _limit_files():
            with suppress(OSError, ValueError):  # the file is absent, or it says "max"
                limits.append(int(file.read_text()))
    return limits


def available_memory() -> int:
    """The bytes that this process can still allocate, under the tightest of its limits."""
    used = psutil.Process().memory_info()
    headroom = [psutil.virtual_memory().available]
    headroom += [limit - used.rss for limit in _group_limits()]
    used_by_ulimit = {resource.RLIMIT_AS: used.vms, resource.RLIMIT_DATA: used.rss}
    for ulimit, taken in used_by_ulimit.items():
        soft_limit, _ = resource.getrlimit(ulimit)
        if soft_limit != resource.RLIM_INFINITY:
            headroom.append(soft_limit - taken)
    return max(0, min(headroom))


def _readable_size(size: int) -> str:
    if size < _ASTRONOMICAL_BYTES:
        return f"{size / 1e9:,.1f} GB"
    return f"2^{size.bit_length() - 1} bytes"


def require_memory(what: str, needed: int, *, can_fold: bool = True) -> None:
    """Raise `TooLargeError` unless `needed` bytes are available.

    `what` begins the message, and `can_fold` says whether it may advise folding.
    """
    if needed <= _UNCHECKED_BYTES:
        return
    available = available_memory()
    if needed > available:
        advice = _FOLD_ADVICE if can_fold else _NO_FOLD_ADVICE
        raise TooLargeError(
            f"{what} would need {_readable_size(needed)} of memory, "
            f"and {available / 1e9:.1f} GB is available. {advice}"
        )
