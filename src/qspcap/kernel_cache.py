"""Compiled kernels on disk, shared by jobs that may run at once and on different processors.

Numba's own cache falls short of that in four ways. It notices edits only to a kernel's own file,
and not to the kernels that it calls. It keeps one index for all processors. Jobs that start
together each compile the same kernel. And it fails if a file is unreadable or the disk is full. So
each version of the source and kind of processor gets its own folder here, a lock lets one job
compile while the others wait, and a kernel that cannot be loaded or stored is simply compiled.
"""

import fcntl
import hashlib
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import IO, Any

import numba
from llvmlite import binding
from numba.core import event
from numba.extending import typeof_impl

from qspcap.storage import user_cache

# Both are round choices. No kernel takes this long to compile, so a job that still holds the lock
# has been suspended, and is waited for no longer.
_LOCK_TIMEOUT_SECONDS = 120
_LOCK_RETRY_SECONDS = 0.05

# Numba's functions that store what they compile, and whether this thread holds the lock for that.
_storing: set[Any] = set()
_thread = threading.local()


def _folder_name(wide_vectors: bool) -> str:
    """Name a folder after a hash of everything that the compiled code depends on."""
    package = Path(__file__).parent
    files = [package / "accelerate.py", *sorted(package.rglob("*kernels.py"))]
    source = b"".join(path.read_bytes() for path in files)
    config: Any = numba.config
    processor = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    target = (numba.__version__, processor, wide_vectors, config.CPU_NAME, config.CPU_FEATURES)
    digest = hashlib.sha256(source + repr(target).encode())
    return f"kernels-{digest.hexdigest()[:16]}"


@cache
def cache_folder(wide_vectors: bool) -> str | None:
    """Return a writable folder for this source, processor and width of vectors, if there is one.

    It is in NUMBA_CACHE_DIR, or else the user's cache folder, or else the temporary folder.
    """
    temporary = Path(tempfile.gettempdir(), f"qspcap-{os.getuid()}")
    roots = [os.environ.get("NUMBA_CACHE_DIR"), user_cache(), temporary]
    for root in roots:
        if not root:
            continue
        folder = Path(root, _folder_name(wide_vectors))
        try:
            Path(root).mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code, so in a folder that all users share, trust only our own.
            if root == temporary and temporary.lstat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()  # this fails if it cannot be written to
        except OSError:
            continue
        return str(folder)
    return None


def _wait_for_lock(file: IO[str]) -> None:
    """Lock the file until it is closed, or return without the lock once the time is up."""
    deadline = time.monotonic() + _LOCK_TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(_LOCK_RETRY_SECONDS)
        else:
            return


@contextmanager
def _compile_lock(folder: Path) -> Iterator[None]:
    """Let one process at a time compile the kernel of this folder."""
    with ExitStack() as open_files:
        with suppress(OSError):  # some shared file systems have no locks
            _wait_for_lock(open_files.enter_context(open(f"{folder}.lock", "a")))
        _thread.has_lock = True
        try:
            yield
        finally:
            _thread.has_lock = False


class _Miss(Exception):
    """A kernel is not on disk for these types of argument."""


class _StopUnlessLocked(event.Listener):
    """Numba announces a compilation only once it has found nothing on disk."""

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] in _storing and not getattr(_thread, "has_lock", False):
            raise _Miss

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _StopUnlessLocked())


def _compiled_into(folder: Path, function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return numba's function that is kept in this folder, or None if it cannot be kept there."""
    # Numba takes the folder from a global setting, which is put back for its other users.
    config: Any = numba.config
    previous_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # it has found nowhere to write
        return None
    finally:
        config.CACHE_DIR = previous_folder
    return compiled if Path(compiled.stats.cache_path).is_relative_to(folder) else None


class Kernel:
    """A function that is compiled on first use, and kept on disk if that can be done.

    Attributes:
        plain: Numba's function with no cache. A kernel that calls this one compiles it in.
        compiled: Numba's function that Python's calls go to.
    """

    def __init__(self, function: Callable[..., Any], root: str | None, **options: Any) -> None:
        update_wrapper(self, function)
        self.plain = self.compiled = numba.njit(**options)(function)
        self._folder = Path(root or "", f"{function.__module__}.{function.__name__}")
        if root and (stored := _compiled_into(self._folder, function, options)):
            self.compiled = stored
            _storing.add(stored)

    def __call__(self, *arguments: Any) -> Any:
        """Run the kernel."""
        try:
            return self.compiled(*arguments)
        except Exception as error:
            types = tuple(map(numba.typeof, arguments))
            if self.compiled is self.plain or (
                not isinstance(error, _Miss) and types in self.compiled.signatures
            ):
                raise  # it is the kernel's own error
        self._compile(types)
        return self.compiled(*arguments)

    def _compile(self, types: tuple[Any, ...]) -> None:
        """Load what another job has just compiled, or else compile it, or do without the disk."""
        with _compile_lock(self._folder):
            for _ in range(2):
                with suppress(Exception):  # a damaged pickle can raise anything
                    self.compiled.compile(types)
                if types in self.compiled.signatures:  # even if there was no room to store it
                    return
                shutil.rmtree(self._folder, ignore_errors=True)
        self.compiled = self.plain


@typeof_impl.register(Kernel)
def _type_within_a_kernel(kernel: Kernel, context: Any) -> Any:
    return typeof_impl(kernel.plain, context)
