"""`qspcap device`: how a machine's calibration is read, and which presets there are."""

import click

from qspcap.cli import options
from qspcap.cli.output import Fields, print_json, print_table
from qspcap.errors import InputError

# These are sentences, so each has a line of its own below the table.
_REMARKS = {"notes": "note", "assumptions": "assumed"}


@click.command()
@click.argument("source", metavar="[FILE|NAME]", required=False)
@click.option("--key", metavar="MACHINE", help="Which machine, in a file that holds several.")
@options.as_json
def device(source: str | None, key: str | None, as_json: bool) -> None:
    """Show how a machine's calibration is read, or list the presets.

    Gate errors are shown as average infidelities, and every figure is a median.
    """
    from qspcap.machines.read import read_device
    from qspcap.machines.readers.own_form import as_fields

    if source is None:
        if key is not None:
            raise InputError("--key picks a machine from a file, so give the file too")
        _list_presets(as_json)
        return
    fields = as_fields(read_device(source, key=key))
    if as_json:
        print_json(fields)
    else:
        _describe(fields)


def _describe(fields: Fields) -> None:
    table = {name: value for name, value in fields.items() if name not in _REMARKS}
    edges = table.pop("edges")
    if edges is not None:
        table["coupling"] = f"{edges:,} working pairs"
    table |= {name: len(table[name]) or "none" for name in ("one_way_pairs", "pairs_without_zz")}
    if layered := table["layered_errors"]:
        (width, error), count = layered[-1], len(layered)
        table["layered_errors"] = f"{error:.3g} at {width:,} qubits" + (
            f", the widest of {count}" if count > 1 else ""
        )
    print_table({name: "not given" if value is None else value for name, value in table.items()})
    for name, label in _REMARKS.items():
        for remark in fields[name]:
            click.echo(f"{label}: {remark}")


def _list_presets(as_json: bool) -> None:
    from qspcap.machines.presets import PRESETS

    if as_json:
        shown = ("qubits", "error_2q", "date", "source")
        print_json(
            {name: {key: getattr(preset, key) for key in shown} for name, preset in PRESETS.items()}
        )
        return
    click.echo(f"{'preset':20}{'qubits':8}{'error 2q':10}{'date':12}source")
    for name, preset in PRESETS.items():
        figures = f"{preset.qubits:<8}{preset.error_2q:<10g}"
        click.echo(f"{name:20}{figures}{preset.date:12}{preset.source}")
