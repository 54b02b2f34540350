"""The paper's own models, as figures/published.pdf draws them."""

from pathlib import Path

import pytest
import yaml

from qspcap import InputError
from qspcap.phases.bounds import numerical_bound
from qspcap.plots.render import read_figure_data
from qspcap.settings import read_settings
from qspcap.study.config import check_config
from qspcap.study.figure_data.published_models import PublishedModels, read_models
from qspcap.study.planning.study_plan import make_plan

ROOT = Path(__file__).parent.parent
CONFIG = read_settings(ROOT / "config/config.yaml")
FILE = ROOT / "config/published.yaml"
MODELS = PublishedModels.of(read_models(FILE))
PLOT = {"kind": "published", "channels": ["bit-flip"], "taus": [8, 64]}


def jobs(figures, published=FILE):
    own = {"figures": figures, "published": str(published), "devices": {}}
    own["systems"] = {"ladder": str(ROOT / "config/examples/ising.txt")}
    return make_plan(check_config(CONFIG | own, ROOT / "workflow/schemas/config.schema.yaml")).jobs


def test_the_stochastic_model_is_the_papers_at_its_least_failure():
    """With the χ and ζ that the paper's table gives for n = 50, and a search of every depth."""
    rate, tau = 1e-8, 100

    def failure(depth):
        return 2.93 * numerical_bound(tau, depth) + 3249 * depth * rate

    depth = min(range(210, 300, 2), key=failure)
    found = MODELS.at("bit-flip", rate, 50, tau)
    assert found.failure == pytest.approx(failure(depth), rel=2e-3)
    assert found.infidelity == pytest.approx(160.4 * depth * rate, rel=2e-3)


def test_the_coherent_model_adds_up_to_the_papers_fits_at_eleven_sites():
    found = MODELS.at("over-rotation", 1e-6, 11, 100)
    assert found.failure / 1e-6 == pytest.approx(2470 + 19.4 * 100**0.82 + 330, rel=1e-3)
    assert found.infidelity / 1e-6 == pytest.approx(821, rel=1e-3)


@pytest.mark.parametrize(
    ("channel", "rate"), [("bit-flip", 5e-9), ("phase-damping", 2e-8), ("over-rotation", 1e-6)]
)
def test_the_models_give_the_papers_headline_rates(channel, rate):
    assert MODELS.at(channel, rate, 50, 2500).failure == pytest.approx(0.1, rel=0.2)


def test_a_chain_that_the_paper_does_not_tabulate_has_its_fitted_gates():
    assert MODELS.gates_per_query(8) == pytest.approx(24 * 8 + 2.3 * 5 + 2.9 * 32)


def test_the_figure_needs_no_simulation_beyond_the_main_figures():
    planned = jobs({name: CONFIG["figures"][name] for name in ("rslt", "published")})
    files = planned["figures/published.csv"].inputs["results"]
    assert files
    assert set(files) <= set(planned["figures/rslt.csv"].inputs["results"])


def test_each_ratio_is_a_point_of_the_main_figure_over_the_papers_model():
    main, published = (
        read_figure_data(ROOT / f"results/reference/{name}.csv") for name in ("rslt", "published")
    )
    keys = ["panel", "channel", "size", "tau", "rate", "role"]
    pairs = published.query("part == 'ratios'").merge(main, on=keys, suffixes=("", "_main"))
    assert len(pairs) == main.role.isin(["measured", "folded"]).sum()
    for row in pairs.itertuples():
        model = getattr(MODELS.at(row.channel, row.rate, int(row.size), row.tau), row.panel)
        assert row.y == pytest.approx(row.y_main * row.rate / model)


def test_other_constants_remake_the_figure_and_a_file_of_claims_alone_will_do(tmp_path):
    def models_in(content):
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump(content))
        job = jobs({"mine": PLOT}, tmp_path / "mine.yaml")["figures/mine.csv"]
        return job.settings[""]["models"]

    assert models_in({"models": read_models(FILE) | {"size": 9}})["size"] == 9
    assert models_in({"claims": {}}) is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ideal": {"failure": 3}}, "lacks 'infidelity'"),
        ({"gates": [120]}, "malformed"),
        ({"size": "eleven"}, "eleven is not a positive number"),
        ({"ideal": {"failure": 0, "infidelity": 1}}, "0 is not a positive number"),
    ],
)
def test_a_mistake_in_the_models_is_named(changes, cause, tmp_path):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"models": read_models(FILE) | changes}))
    with pytest.raises(InputError, match=f"mine.yaml.*{cause}"):
        jobs({"mine": PLOT}, tmp_path / "mine.yaml")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"channels": ["amplitude-damping"]}, "no model of amplitude-damping"),
        (
            {
                "sweep": {
                    "system": "ladder",
                    "channel": "bit-flip",
                    "rate": 1e-6,
                    "tau": 2,
                    "depth": 8,
                }
            },
            "of its chain",
        ),
    ],
)
def test_what_the_paper_did_not_model_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        jobs({"mine": PLOT | changes})
