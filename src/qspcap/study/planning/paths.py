"""Readable names for a study's files. Equal work gets equal names, so figures share it.

The seeds of a point's trials derive from these names. Changing one changes the random draws.
"""

from dataclasses import asdict
from functools import cache

from qspcap.circuit.design import Design
from qspcap.circuit.options import SIMCOUNT
from qspcap.noise.channels import DEFAULT_READING, Noise
from qspcap.study.points import Labels

FOLDED_RUNS = "results/folded/runs.json"


def result_path(name: str) -> str:
    """The file of a job, from its name: the stage's folder, and words joined by commas."""
    # Snakemake splits wildcards at commas when it hands a job to a cluster.
    return f"results/{name.replace(',', '_')}.json"


def system_path(name: str) -> str:
    """The file of one of the config's `systems`, once it has been read."""
    return result_path(f"systems/{name}")


def fit_path(construction: str, name: str) -> str:
    """The file of a fitted model. `name` is a calibrated channel, or "ideal" for no errors."""
    return result_path(f"fits/{construction}/{name}")


def spell(number: float) -> str:
    """Write a number in a way that depends only on its value.

    >>> spell(8), spell(8.0), spell(0.000001), spell(-0.0), spell(20.25)
    ('8', '8', '1e-06', '0', '20.25')
    """
    # Adding zero turns −0 into 0.
    return repr(float(number) + 0.0).removesuffix(".0")


def system_name(system: int | str, seed: int) -> str:
    """Name an ensemble, from a chain's size or the name of a user's Hamiltonian."""
    if isinstance(system, int):
        return f"chain={system},seed={seed}"
    return f"system={system},seed={seed}"


# A study has few designs and many points, and `asdict` is slow.
@cache
def design_options(design: Design) -> dict[str, object]:
    """A design's fields, with `hidden_inverses` settled so that equal circuits have equal ones."""
    options = asdict(design) | {"hidden_inverses": design.turns_back}
    # Stored settings have these three only where they are given.
    if design.trotter_order is None:
        del options["trotter_order"]
    if design.trotter_scheme is None:
        del options["trotter_scheme"]
    if design.prepare_order == SIMCOUNT:
        del options["prepare_order"]
    return options


@cache
def design_name(design: Design) -> str:
    """Name a design by its construction, and by the options that differ from its defaults.

    >>> design_name(Design(echo="plain", peephole=False))
    'paper,echo=plain,peephole=false'
    """
    defaults = design_options(Design(construction=design.construction))
    words = [design.construction]
    for key, value in design_options(design).items():
        if value != defaults.get(key):
            words.append(f"{key}={value}".lower())
    return ",".join(words)


def noise_name(labels: Labels, noise: Noise, channel_name: str | None = None) -> str:
    """Name a point's device, or else the noise's one channel, which `channel_name` may rename."""
    if labels.device is not None:
        scale = 1 if labels.scale is None else labels.scale
        return f"device={labels.device},scale={spell(scale)}"
    if not noise.channels:
        return "ideal"
    (channel,) = noise.channels
    words = [f"{channel_name or channel.name}={spell(channel.rate)}"]
    restrictions = {"in": channel.subcircuits, "gates": channel.gates, "on": channel.registers}
    for word, names in restrictions.items():
        if names:
            words.append(f"{word}={'+'.join(names)}")
    if channel.reading != DEFAULT_READING:
        words.append(channel.reading)
    return ",".join(words)


def engine_suffix(labels: Labels) -> str:
    """The end of a name, which is empty unless the point sets the engine's order or a fold."""
    suffix = ""
    if labels.order is not None:
        suffix += f",order={labels.order}"
    if labels.fold is not None:
        suffix += f",fold={labels.fold}"
    return suffix


def members_name(members: range) -> str:
    """Name a batch by its first and last members."""
    return f"members={members[0]}-{members[-1]}"
