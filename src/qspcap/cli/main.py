"""The command group, and the one place where bad input becomes a message."""

import atexit
import gc
from typing import Any

import click

from qspcap import __version__
from qspcap.cli.capacity_command import capacity
from qspcap.cli.compile_commands import circuit, inspect, phases
from qspcap.cli.device_command import device
from qspcap.cli.init_command import init
from qspcap.cli.simulate_command import simulate
from qspcap.errors import InputError


class _Commands(click.Group):
    """A group whose commands end with a one-line message, not a traceback, on bad input."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except MemoryError:
            raise click.ClickException("the machine ran out of memory") from None


@click.group(
    cls=_Commands,
    commands=[phases, circuit, simulate, capacity, inspect, device, init],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="qspcap")
def main() -> None:
    """What can a small, noisy quantum computer simulate with quantum signal processing?"""
    # Collecting the libraries' garbage as Python exits would add a tenth to a short command's time.
    atexit.register(gc.freeze)
    # Circuits are millions of small objects, and collecting so often would add a half to counting.
    gc.set_threshold(100_000)
