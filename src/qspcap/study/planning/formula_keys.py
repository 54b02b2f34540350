"""What a sweep's keys mean for a product formula, which has steps in place of phases."""

from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.circuit.model import STEP
from qspcap.circuit.trotter.formula import SUZUKI, check_steps, splittings
from qspcap.errors import InputError
from qspcap.noise.channels import Channel
from qspcap.phases.bounds import check_tau
from qspcap.study.config import Config

# The keys that only QSP can obey, each with what a product formula lacks for it.
QSP_KEYS = {
    "epsilon": "has no series",
    "fold": "cannot be folded",
    "order": "has no ancillas to leak into (its own order is 'trotter_order')",
    "echo": "has no echoes",
    "annihilate": "has no subcircuits to annihilate",
}
# These values ask for nothing.
_IDLE_VALUES = {"echo": "none", "annihilate": True}


def is_formula(values: Config) -> bool:
    """Whether these keys of a point ask for a product formula."""
    return bool(values.get("construction") == TROTTER)


def checked_formula(values: Config) -> Config:
    """Refuse a product formula's keys if they do not suit it, and else settle its order."""
    for key, lack in QSP_KEYS.items():
        if key in values and values[key] != _IDLE_VALUES.get(key):
            raise InputError(
                f"the trotter construction {lack}: remove {key!r}, "
                "or put it in a case that has only QSP"
            )
    if "tau" not in values:
        raise InputError("the trotter construction needs tau or a time")
    if values["tau"] != "squared":
        check_tau(values["tau"])
    if values["depth"] == "best":
        return values
    check_steps(int(values["depth"]))
    # Written in one way, so that equal circuits have equal files.
    order, scheme = splittings(values.get("trotter_order"), values.get("trotter_scheme"))[0]
    return values | {"trotter_order": order, "trotter_scheme": None if scheme == SUZUKI else scheme}


def require_reached(channel: Channel) -> None:
    """Refuse a channel that is restricted to parts of QSP, and so would leave a formula alone."""
    if channel.subcircuits and STEP not in channel.subcircuits:
        raise InputError(f"the trotter construction's only subcircuit is {STEP!r}")
    if channel.registers and "tgt" not in channel.registers:
        raise InputError("the trotter construction's only register is 'tgt'")
