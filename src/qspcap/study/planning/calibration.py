"""Planning the calibration: a fit for each construction and channel, and runs of long chains.

The sweeps are those under the config's `calibration`. The fits give the constants of the paper's
sections 4.3 to 4.5, and the runs of long chains go beyond it.
"""

from dataclasses import asdict

from qspcap.algorithms.components import OVER_ROTATIONS, calibrated_name
from qspcap.algorithms.qsp.calibration import calibrated_design
from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.errors import InputError, ListedAlready, under
from qspcap.noise.channels import PAPERS_CHANNELS, RESTRICTIONS
from qspcap.study.config import Config
from qspcap.study.planning.paths import FOLDED_RUNS, fit_path
from qspcap.study.planning.plan import Inputs, Job, Plan
from qspcap.study.planning.simulations import plan_sweep
from qspcap.study.planning.sweep import listed
from qspcap.study.points import Labels, PlannedPoint, calibrated_readings, simulation_files
from qspcap.study.stages.fit import FitSettings
from qspcap.study.stages.folded import FoldedSettings

# "The rest" of a circuit is every subcircuit but PREPARE.
_REST = ["select", "reflection", "phase"]
# Past this τ the rest is not run alone: it costs as much as the whole, which implies it. This is a
# round choice, which keeps the three shortest of the default config's five times.
_REST_UP_TO = 64


def plan_fits(plan: Plan) -> None:
    """For every construction, add the fit of each channel that the calibration has a sweep for."""
    readings = calibrated_readings(plan.config)
    if {"power", "angle"}.issubset(readings):
        raise InputError("calibration.over-rotation: one fit serves power and angle; list only one")
    for construction in QspConstruction.names():
        for channel in ("ideal", *PAPERS_CHANNELS):
            for reading in readings if channel == "over-rotation" else [None]:
                _plan_fit(plan, construction, channel, reading)


def _key_of(channel: str, section: Config) -> str:
    """The key under `calibration` of the sweep to which this channel is fitted."""
    return channel if channel in (*section, "ideal", "over-rotation") else "stochastic"


def _plan_fit(plan: Plan, construction: str, channel: str, reading: str | None) -> None:
    section = plan.config["calibration"]
    key = _key_of(channel, section)
    if key not in section:
        return
    if "ideal" not in section:
        raise InputError(f"calibration.{key} needs calibration.ideal, the error-free circuit's")
    sweep = _calibration_sweep(section, key, construction, channel) | {"reading": reading}
    with under(f"calibration.{key}"):
        points = plan_sweep(plan, sweep)
        sizes = {point.labels.size for point in points}
        if len(sizes) > 1 or any(point.labels.system or point.labels.state for point in points):
            raise InputError("a calibration is of one size of chain, from random inputs")
    inputs: Inputs = {"simulations": simulation_files(points)}
    if channel != "ideal":
        inputs["ideal"] = fit_path(construction, "ideal")
    name = calibrated_name(channel, reading)
    settings = FitSettings(points, name, construction)
    plan.jobs[fit_path(construction, name)] = Job(inputs, settings.to_record())


def _calibration_sweep(section: Config, key: str, construction: str, channel: str) -> Config:
    """The section's sweep under `key`, completed for one construction and channel."""
    over_rotated = channel == "over-rotation"
    sweep = dict(section[key] or {})
    sweep["construction"] = construction
    sweep["echo"] = calibrated_design(construction, over_rotated).echo
    if channel != "ideal":
        sweep["channel"] = channel
    # The section may have changes for this construction, as `lean` and `lean-over-rotation` are.
    sweep |= section.get(construction) or {}
    sweep |= section.get(f"{construction}-{channel}") or {}
    if over_rotated:
        sweep["cases"] = _over_rotation_cases(listed(sweep.get("tau")))
    return sweep


def _over_rotation_cases(taus: list[object]) -> Config:
    """Over-rotation of the whole circuit, of PREPARE alone, and of the rest, as in section 4.5."""
    rest: Config = {"subcircuits": _REST}
    # The sweep may also say `squared`, or give no τ at all.
    numbers = [tau for tau in taus if isinstance(tau, int | float)]
    short_taus = [tau for tau in numbers if abs(tau) <= _REST_UP_TO]
    if short_taus:
        rest["tau"] = short_taus
    return {"whole": {}, "prepare": {"subcircuits": "prepare"}, "rest": rest}


def require_fit(plan: Plan, construction: str, channel: str) -> None:
    """Refuse a channel that has no fit. `channel` is a calibrated name."""
    if fit_path(construction, channel) in plan.jobs:
        return
    section = plan.config["calibration"]
    key = _key_of("over-rotation" if channel in OVER_ROTATIONS else channel, section)
    if key not in section:
        raise InputError(f"this draws on fits, and so needs a sweep under calibration.{key}")
    if any(mistake.startswith("calibration.") for mistake in plan.mistakes.found):
        raise ListedAlready
    if channel in OVER_ROTATIONS:
        fitted = " and ".join(calibrated_readings(plan.config))
        raise InputError(
            f"over-rotation is fitted only under the reading {fitted}: "
            "add this one to calibration.over-rotation.reading"
        )


def points_of_fit(plan: Plan, construction: str, channel: str) -> list[PlannedPoint]:
    """The points of a planned fit, less those that have noise on only a part of the circuit."""
    require_fit(plan, construction, channel)
    settings = FitSettings.from_record(plan.jobs[fit_path(construction, channel)].settings)
    return [point for point in settings.points if point.labels.case in ("", "whole")]


def plan_folded_runs(plan: Plan) -> None:
    """Add the calibration's runs of long chains, if the config has any."""
    sweep = plan.config["calibration"].get("folded")
    if not sweep:
        return
    with under("calibration.folded"):
        points = plan_sweep(plan, sweep)
        for point in points:
            _require_calibrated(point.labels)
            require_fit(plan, point.labels.construction, point.labels.calibrated_channel)
    if points:
        inputs: Inputs = {"simulations": simulation_files(points)}
        plan.jobs[FOLDED_RUNS] = Job(inputs, FoldedSettings(points).to_record())


def _require_calibrated(labels: Labels) -> None:
    """Refuse a run of any circuit or noise but those that the rest of the calibration is of."""
    if labels.is_product_formula:
        raise InputError("these runs are of QSP; a product formula's are under calibration.trotter")
    design = calibrated_design(labels.construction, labels.channel == "over-rotation")
    asked = labels.given()
    unusual = [key for key, value in asdict(design).items() if asked.get(key, value) != value]
    unusual += [key for key in ("system", "state", "device", *RESTRICTIONS) if key in asked]
    if "echo" in unusual:
        raise InputError(f"the {labels.case!r} runs need echo: {design.echo}")
    if unusual or not labels.rate:
        advice = "".join(f"; remove {key!r}" for key in unusual)
        raise InputError(
            f"every run is of a chain's usual circuit, under one channel on every gate{advice}"
        )
