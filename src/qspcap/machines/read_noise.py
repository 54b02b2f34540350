"""Reading a file of noise channels, and telling a user who gave a machine's file in its place."""

from qspcap.errors import InputError, quote, under
from qspcap.machines.read import looks_like_device
from qspcap.noise.channels import Noise
from qspcap.noise.read import parse_noise
from qspcap.settings import read_settings
from qspcap.storage import PathLike


def read_noise(path: PathLike) -> Noise:
    """Read the noise of a device from a YAML or JSON file.

    A real device has different errors on different gates, and a file keeps that description in
    one place for Python, the command line and a study. The file holds one channel, a list of
    them, or a list under the key `channels`. Each has a `channel` and a `rate`, and may have the
    other fields of `Channel`. Readout, idling and routing are written in the same list.
    docs/noise.md gives the form in full.

    Args:
        path: A file of at most 1 MiB and 100 channels.

    Returns:
        The noise that the file describes.

    Raises:
        InputError: If the file cannot be read. The message gives the cause, and the number of the
            channel if the cause lies in one.

    Example:
        >>> import qspcap
        >>> from pathlib import Path
        >>> _ = Path("device.yaml").write_text("- {channel: bit-flip, rate: 1e-4, gates: cx}")
        >>> qspcap.read_noise("device.yaml") == qspcap.Noise.of("bit-flip", 1e-4, gates="cx")
        True
    """
    try:
        data = read_settings(path)
        with under(quote(path, 200)):
            return parse_noise(data)
    except InputError:
        if looks_like_device(path):
            raise InputError(
                f"{quote(path, 200)} describes a machine, and not channels of noise: "
                "give it with --device, or read it with read_device"
            ) from None
        raise
