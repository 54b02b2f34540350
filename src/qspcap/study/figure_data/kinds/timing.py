"""`kind: timing`: each engine's run time against the chain's size (the paper's section 3.4)."""

from collections.abc import Iterator
from dataclasses import dataclass

from qspcap.noise.channels import DEFAULT_READING
from qspcap.simulate.effort import Effort
from qspcap.storage import load_record
from qspcap.study.figure_data.plot import Planner, Plot, register
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.study.stages.settings import TimingSettings
from qspcap.study.stages.summaries import Timings
from qspcap.values import Value

# A job's expected time, in units of the cap on one run. It is a round choice, which allows for the
# run that is stopped and for the shorter ones before it.
_CAPS_A_JOB = 4


@register
@dataclass(frozen=True, kw_only=True)
class TimingPlot(Plot):
    """Two panels: each of the `engines` on an ideal circuit, and on one over-rotated at `rate`.

    The other options are those of `TimingSettings`.
    """

    kind = "timing"

    engines: list[str]
    sizes: list[int]
    depth: int
    tau: float
    rate: float
    seconds: float
    memory_gb: float
    reading: str = DEFAULT_READING

    def plan(self, planner: Planner) -> None:
        """Ask for a timing job for each engine and panel."""
        effort = Effort(
            seconds=self.seconds * _CAPS_A_JOB, memory=int(self.memory_gb * 1e9), possible=True
        )
        rates = {"ideal": 0.0, "over-rotation": self.rate}
        for engine in self.engines:
            for panel, rate in rates.items():
                settings = TimingSettings(
                    sizes=self.sizes,
                    depth=self.depth,
                    tau=self.tau,
                    rate=rate,
                    seconds=self.seconds,
                    memory_gb=self.memory_gb,
                    seed=planner.seed,
                    engine=engine,
                    reading=self.reading,
                )
                planner.add_timing(f"{engine},{panel}", settings, effort)

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield every run that finished, with the cap that stopped its engine."""
        for path in sources.timings:
            timings = Timings.from_record(load_record(path, "timing"))
            panel = "over-rotation" if timings.rate else "ideal"
            settings: dict[str, object] = {
                "tau": self.tau,
                "depth": self.depth,
                "rate": timings.rate or None,
            }
            settings |= {"reading": self.reading if timings.rate else None}
            for run in timings.runs:
                yield Row(
                    panel=panel,
                    series=timings.engine,
                    role="measured",
                    x_name="size",
                    x=run.size,
                    y_name=f"seconds, {panel}",
                    y=Value(run.seconds),
                    details={"stopped": timings.stopped, **settings},
                )
