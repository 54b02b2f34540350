"""The config's JSON Schema, completed from the library's own lists.

The schema file marks each place that depends on such a list, so that it need not be edited for a
new channel, construction or kind of plot:

    x-choices: channels           becomes an `enum` of the channels' names
    x-keys-of-plot-kinds: true    adds the keys that kinds of plot declare to the `properties`

The formats `lattice` and `state` are checked by the library's own readers.

A schema without these marks is used as it stands. That is how an older workflow's schema goes on
refusing the keys that its scripts would ignore.
"""

from typing import Any

from jsonschema import FormatChecker

from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.errors import InputError
from qspcap.hamiltonian.models import MODELS
from qspcap.hamiltonian.read_lattice import SIZED_LATTICES, read_lattice
from qspcap.noise.channels import CHANNELS, READINGS
from qspcap.settings import read_settings
from qspcap.simulate.states import read_array, state_name
from qspcap.storage import PathLike
from qspcap.study.figure_data.kinds import KINDS

FORMATS = FormatChecker(formats=())


@FORMATS.checks("lattice", raises=InputError)
def _is_lattice(value: object) -> bool:
    return not isinstance(value, str) or value in SIZED_LATTICES or bool(read_lattice(value))


@FORMATS.checks("state", raises=InputError)
def _is_state(value: object) -> bool:
    return not isinstance(value, str) or bool(state_name(value)) or read_array(value) is not None


def _choices(name: str) -> list[str]:
    lists = {
        "channels": list(CHANNELS),
        "constructions": QspConstruction.names(),
        "constructions-and-trotter": list(CONSTRUCTIONS),
        "models": list(MODELS),
        "plot-kinds": list(KINDS),
        "readings": list(READINGS),
    }
    return lists[name]


def _add_keys_of_kinds(properties: dict[str, Any]) -> None:
    for kind in KINDS.values():
        for key, schema in kind.new_keys.items():
            properties.setdefault(key, schema)


def _completed(node: Any) -> Any:
    if isinstance(node, list):
        return [_completed(item) for item in node]
    if not isinstance(node, dict):
        return node
    completed: dict[str, Any] = {}
    for keyword, value in node.items():
        if keyword == "x-choices":
            completed["enum"] = _choices(value)
        else:
            completed[keyword] = _completed(value)
    if node.get("x-keys-of-plot-kinds"):
        _add_keys_of_kinds(completed["properties"])
    return completed


def read_schema(path: PathLike) -> dict[str, Any]:
    """Read a schema file, and fill in the places that it marks."""
    return _completed(read_settings(path))
