"""Showing that a command is at work, once it has taken a while."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Round choices, in seconds: the wait before anything is shown, and the time between updates on a
# terminal and between lines elsewhere.
_QUIET = 2.0
_BETWEEN_UPDATES = 0.2
_BETWEEN_LINES = 10.0


class _Status(logging.Handler):
    """What each module last said that it was doing, and how many trials have been run."""

    def __init__(self, doing: str, total: int | None) -> None:
        super().__init__()
        self.doing = {"": doing}
        self.total = total
        self.trials = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.doing = self.doing | {record.name: record.getMessage()}

    def count(self) -> None:
        self.trials += 1

    def show_until(self, done: threading.Event) -> None:
        """This has a thread of its own, so that a long step need not report."""
        if done.wait(_QUIET):
            return
        from tqdm import tqdm

        is_terminal = sys.stderr.isatty()
        pause = _BETWEEN_UPDATES if is_terminal else _BETWEEN_LINES
        elapsed = _QUIET
        with tqdm(bar_format="{desc}", leave=False, disable=not is_terminal) as bar:
            while True:
                doing = ", ".join(self.doing.values())
                line = f"{doing} [{tqdm.format_interval(elapsed)}]"
                if self.trials:
                    line = tqdm.format_meter(
                        self.trials, self.total, elapsed, prefix=doing, unit=" trials"
                    )
                if is_terminal:
                    bar.set_description_str(line)
                else:
                    print(line, file=sys.stderr, flush=True)
                if done.wait(pause):
                    return
                elapsed += pause


@contextmanager
def working(doing: str, total: int | None = None) -> Iterator[Callable[[], object]]:
    """Show progress on standard error, and yield a function that counts one of `total` trials."""
    status, done = _Status(doing, total), threading.Event()
    library = logging.getLogger("qspcap")
    library.setLevel(logging.INFO)
    library.addHandler(status)
    thread = threading.Thread(target=status.show_until, args=(done,))
    thread.start()
    try:
        yield status.count
    finally:
        done.set()
        thread.join()
        library.removeHandler(status)
