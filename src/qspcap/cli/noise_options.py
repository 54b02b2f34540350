"""The options that describe the errors: a machine, a noise file, or one channel."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import click

from qspcap.cli.options import group, one_of
from qspcap.cli.system_options import SystemOptions
from qspcap.errors import InputError

if TYPE_CHECKING:
    from qspcap.machines.device import Device
    from qspcap.noise.channels import Noise


class _ChannelOption(click.Option):
    """An option whose help lists `CHANNELS`, which is imported only when that help is shown."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from qspcap.noise.channels import CHANNELS

        self.help = f"{', '.join(CHANNELS[:-1])} or {CHANNELS[-1]}."
        return super().get_help_record(ctx)


@dataclass(frozen=True, kw_only=True)
class NoiseOptions:
    """The options that describe the errors: a machine, a file, one channel, or any of them."""

    channel: str | None
    rate: float | None
    reading: str | None
    noise_file: str | None
    device: str | None
    device_key: str | None

    def __post_init__(self) -> None:
        if self.reading is not None and self.channel != "over-rotation":
            raise InputError(
                "--reading goes with --channel over-rotation; a noise file names its own"
            )

    def load_noise(self) -> "Noise":
        """The file's channels, followed by the one on the command line, but not the machine's."""
        from qspcap.machines.read_noise import read_noise
        from qspcap.noise.channels import DEFAULT_READING, Noise

        if (self.channel is None) != (self.rate is None):
            raise InputError("--channel and --rate go together")
        noise = Noise() if self.noise_file is None else read_noise(self.noise_file)
        if self.channel is not None and self.rate is not None:
            reading = self.reading or DEFAULT_READING
            noise = noise.joined(Noise.of(self.channel, self.rate, reading=reading))
        return noise


class NamedDevice(NamedTuple):
    """A machine, and the options that name it."""

    device: "Device"
    source: str
    key: str | None


def load_device(
    source: str | None, key: str | None, system: SystemOptions
) -> tuple[NamedDevice | None, SystemOptions]:
    """Read the machine, and say on standard error what was assumed of it.

    --key picks the machine, unless there is a Hamiltonian file and the machine needs no key.
    The system's options are returned without the key if it was used here.
    """
    if source is None:
        if key is not None:
            raise InputError("--device-key goes with --device")
        return None, system

    from qspcap.machines.device import remarks_on
    from qspcap.machines.read import read_device

    may_take_key = key is None and system.key is not None
    if may_take_key and (system.hamiltonian is None or _needs_key(source)):
        key, system = system.key, replace(system, key=None)
    machine = read_device(source, key=key)
    for remark in remarks_on(machine):
        click.echo(remark, err=True)
    return NamedDevice(machine, source, key), system


def _needs_key(source: str) -> bool:
    from qspcap.machines.read import read_device

    try:
        read_device(source)
    except InputError:
        return True
    return False


device = click.option(
    "--device",
    metavar="FILE|NAME",
    help="A real machine: its calibration file, or a preset that `qspcap device` lists.",
)
device_key = click.option(
    "--device-key", metavar="MACHINE", help="Which machine, if --key is for the Hamiltonian."
)
noise = group(
    "errors",
    NoiseOptions,
    device,
    device_key,
    click.option("--channel", cls=_ChannelOption, metavar="NAME"),
    click.option(
        "--rate", type=float, help="The channel's rate, for each qubit of each gate or each pair."
    ),
    one_of(
        "--reading",
        ["rotation", "power", "angle"],
        "Of --channel over-rotation. The paper's figures are rebuilt under angle.",
    ),
    click.option("--noise", "noise_file", metavar="FILE", help="A YAML or JSON list of channels."),
)
