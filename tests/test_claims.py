"""The report on the paper's claims, from the reference figures and the shipped calibration."""

import math
from pathlib import Path

import pytest
import yaml

from qspcap import InputError
from qspcap.algorithms.qsp.calibration import load_calibration
from qspcap.plots.render import read_figure_data
from qspcap.study.claims import read_claims, report
from qspcap.study.claims.findings import Findings
from qspcap.study.claims.verdicts import judge

ROOT = Path(__file__).parent.parent
CLAIMS = read_claims(ROOT / "config/published.yaml")
RATIO = {
    "is": "ratio",
    "figure": "selv_tau",
    "panel": "failure",
    "tau": 32,
    "of": {"echo": "none"},
    "to": {"echo": "plain"},
}


@pytest.fixture(scope="module")
def findings():
    tables = {one.stem: read_figure_data(one) for one in ROOT.glob("results/reference/*.csv")}
    return Findings(load_calibration().by_construction, tables)


def without(findings, figure):
    kept = {name: table for name, table in findings.figures.items() if name != figure}
    return Findings(findings.calibrations, kept)


@pytest.fixture
def judged(findings, tmp_path):
    def judge_one(measure, study=findings, **more):
        claim = {"claim": "Mine", "where": "here", "value": 1, "measure": measure} | more
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"claims": {"Topic": [claim]}}))
        return judge(*read_claims(tmp_path / "mine.yaml"), study)

    return judge_one


def test_the_report_opens_with_the_abstract_and_counts_by_section():
    text = (ROOT / "docs/reproduction.md").read_text(encoding="utf-8")
    headings = [line for line in text.splitlines() if line.startswith("## ")]
    assert headings[:2] == ["## The abstract", "## Verdicts by section"]
    for topic in dict.fromkeys(claim.topic for claim in CLAIMS):
        (line,) = [line for line in text.splitlines() if line.startswith(f"| {topic} |")]
        *counts, not_run = map(int, line.split("|")[2:-1])
        assert (sum(counts), not_run) == (sum(claim.topic == topic for claim in CLAIMS), 0)


def test_the_abstracts_verdicts_are_those_of_the_reference(findings):
    abstract = [claim for claim in CLAIMS if claim.topic == "The abstract"]
    fresh = report(abstract, findings, "config.yaml").split("\n## ")[1]
    assert fresh in (ROOT / "docs/reproduction.md").read_text(encoding="utf-8")
    assert "extrapolated" not in fresh


def test_a_run_is_preferred_to_the_extrapolation(findings, judged):
    measure = {"is": "infidelity", "channel": "over-rotation", "size": 50, "rate": 1e-6}
    runs = findings.figures["limits"].query("channel == 'over-rotation' and size == 50")
    ours = judged(measure).ours
    assert ours.value.value == pytest.approx(runs.query("panel == 'infidelity'").y.item())
    assert ours.evidence == "folded runs at p = 1e-06"
    assert judged(measure, without(findings, "limits")).ours.evidence == "extrapolated from n = 11"


def test_runs_settle_the_largest_chain_only_if_the_next_one_was_run(findings, judged):
    measure = {"is": "largest_size", "channel": "over-rotation", "rate": 1e-5}
    ours = judged(measure).ours
    size = int(ours.value.value)
    assert ours.evidence == f"folded runs of n = {size} and {size + 1}"
    shorter = findings.figures | {"limits": findings.figures["limits"].query(f"size <= {size}")}
    assert "extrapolated" in judged(measure, Findings(findings.calibrations, shorter)).ours.evidence


def test_a_figure_from_which_the_model_was_chosen_is_no_test(judged):
    bound = {"value": [0, math.inf]}
    assert judged(RATIO, **bound).verdict == "reproduced"
    assert judged(RATIO, circular="It was fitted.", **bound).verdict == "no test"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"figure": "selv_tua"}, "unknown figure 'selv_tua': did you mean 'selv_tau'"),
        ({"rat": 1e-6}, "unknown column 'rat': did you mean 'rate'"),
        ({"of": {"ecoh": "none"}}, "unknown column 'ecoh'"),
        ({"panel": "failur"}, "unknown panel 'failur'"),
        ({"is": "count"}, "the measure count"),
    ],
)
@pytest.mark.parametrize("size", [11, 3])
def test_a_wrong_name_is_an_error_at_any_size(changes, cause, size, judged):
    with pytest.raises(InputError, match=f"the claim 'Mine': {cause}"):
        judged(RATIO | changes, size=size)


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        ({"is": "constant", "model": "bitflip", "name": "failure"}, "unknown channel 'bitflip'"),
        ({"is": "constant", "model": "bit-flip", "name": "failur"}, "unknown fit 'failur'"),
        ({"is": "count", "size": 3, "kind": "cnots"}, "unknown kind 'cnots'"),
        ({"is": "growth", "figure": "prep_ry", "against": "time"}, "unknown column 'time'"),
    ],
)
def test_so_is_any_other_wrong_name(measure, cause, judged):
    with pytest.raises(InputError, match=cause):
        judged(measure)


def test_what_a_study_leaves_out_is_not_run(findings, judged):
    assert judged(RATIO, without(findings, "selv_tau")).verdict == "not run at this size"
    assert judged(RATIO | {"tau": 33}).verdict == "not run at this size"


@pytest.mark.parametrize("text", ["", "- a list", "models: {}"])
def test_a_file_with_no_claims_says_so(text, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match="it has no section 'claims'"):
        read_claims(tmp_path / "mine.yaml")


def test_the_readme_counts_the_stochastic_constants_as_the_report_does():
    lines = (ROOT / "docs/reproduction.md").read_text(encoding="utf-8").splitlines()
    agree = [line.endswith("| reproduced |") for line in lines if line.startswith(("| χ", "| ζ"))]
    counts = f"{len(agree)} fitted constants for stochastic noise, {sum(agree)} are reproduced"
    assert counts in " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
