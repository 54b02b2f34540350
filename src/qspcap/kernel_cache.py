"""Compiled kernels on disk, shared by jobs that may run at once and on unlike processors."""

import fcntl
import hashlib
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

import numba
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

# No kernel takes this long to compile, so whoever still holds the lock has been suspended.
_PATIENCE_SECONDS = 120
_holding_lock = False


def _folder_name(wide: bool) -> str:
    """Numba checks only a kernel's own file, and keeps one index for all processors."""
    package = Path(__file__).parent
    sources = [package / "accelerate.py", *sorted(package.rglob("*kernels.py"))]
    config: Any = numba.config
    processor = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    target = (numba.__version__, processor, wide, config.CPU_NAME, config.CPU_FEATURES)
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources) + repr(target).encode())
    return f"kernels-{digest.hexdigest()[:16]}"


@cache
def cache_folder(wide: bool) -> str | None:
    """A writable folder for this source, kind of processor and width of lanes, if there is any."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    private = Path(tempfile.gettempdir(), f"qspcap-{os.getuid()}")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), Path(home, "qspcap"), private):
        if not root:
            continue
        folder = Path(root, _folder_name(wide))
        try:
            Path(root).mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code: in a shared folder, trust only our own.
            if root == private and private.lstat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


def _wait_for_lock(file: IO[str]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.05)


@contextmanager
def _turn_to_compile(folder: str) -> Iterator[None]:
    """One process at a time. A kernel compiles those that it calls within its own turn."""
    global _holding_lock
    with ExitStack() as stack:
        held_before, _holding_lock = _holding_lock, True
        if not held_before:
            with suppress(OSError):  # some shared file systems have no locks
                _wait_for_lock(stack.enter_context(Path(folder, "lock").open("a")))
        try:
            yield
        finally:
            _holding_lock = held_before


def share_cache(compiled: Any, folder: str) -> None:
    """Have a kernel load without a lock, and compile under one, so that only one job does.

    Numba also readies its whole compiler before it reads a cached kernel, which needs only its
    runtime. That is a third of the time that a job takes to start. It is readied on a miss anyway.
    """
    store = getattr(compiled, "_cache", None)
    if store is None or not hasattr(store, "_load_overload"):
        return  # another numba's layout: the usual way still works
    load_or_compile, turn = compiled.compile, ExitStack()

    def read(signature: Any, context: Any) -> Any:
        with suppress(OSError):
            return store._load_overload(signature, context)
        return None

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        if (found := read(signature, context)) is not None:
            return found
        turn.enter_context(_turn_to_compile(folder))
        return read(signature, context)  # the job before us may have just compiled it

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, turn:
            return load_or_compile(signature)

    store.load_overload, compiled.compile = load, compile_in_turn
