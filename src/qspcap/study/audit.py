"""Says whether each of a study's files is current, from the origin that it records.

Dates play no part. A *mismatch* is one way in which a file differs from what its job would make
today, such as "made by other code". `origin.py` lists them.
"""

from collections.abc import Callable, Collection
from functools import cache
from importlib import metadata

from qspcap.study import origin
from qspcap.study.planning.graph import Graph


class Audit:
    """One look at a study's files. Each is read once, so make a new audit after jobs have run.

    Args:
        graph: The planned study.
        place: Gives where a planned path really lies.
        ignored: The mismatches that are no reason to run a job.
        checks_qiskit: Whether jobs run with the Qiskit that is installed here.
    """

    def __init__(
        self,
        graph: Graph,
        place: Callable[[str], str] = str,
        ignored: Collection[str] = (),
        *,
        checks_qiskit: bool = True,
    ) -> None:
        self._graph = graph
        self._place = place
        self._ignored = ignored
        self._qiskit = metadata.version("qiskit") if checks_qiskit else None
        self._stored = cache(lambda file: origin.examine(place(file)))
        self._is_behind: dict[str, bool] = {}

    def mismatches(self, path: str) -> dict[str, list[str]]:
        """For each of a job's outputs that exists, the ways in which it is out of date."""
        by_output = {}
        for output in self._graph.outputs(path):
            if stored := self._stored(output):
                inputs = [self._stored(file) for file in self._graph.job(path).input_files()]
                found = stored.mismatches(self._graph.recipe(path), inputs)
                # Qiskit routes circuits for a real machine, and each version does so differently.
                versions = stored.origin.versions if stored.origin else {}
                if self._qiskit and versions.get("qiskit", self._qiskit) != self._qiskit:
                    found.append(origin.OTHER_QISKIT)
                by_output[output] = found
        return by_output

    def reason_to_rerun(self, path: str) -> str | None:
        """Why a job's outputs must be made again, or None if they are current or missing."""
        by_output = self.mismatches(path)
        for mismatches in by_output.values():
            for mismatch in mismatches:
                if mismatch not in self._ignored:
                    return mismatch
        # A figure's CSV is a result in its own right, so it is remade even if its plot is current.
        data = [file for file in self._graph.job(path).input_files() if file.endswith(".csv")]
        return origin.WITHOUT_DATA if by_output and not all(map(self._stored, data)) else None

    def is_current(self, path: str) -> bool:
        """Whether a job's outputs exist, and neither they nor any upstream must be made again."""
        return all(map(self._stored, self._graph.outputs(path))) and not self._behind(path)

    def accept_code(self, path: str) -> None:
        """Note that today's code would give a job's outputs, if they differ in nothing else."""
        for output, mismatches in self.mismatches(path).items():
            stored = self._stored(output)
            if mismatches == [origin.OTHER_CODE] and stored and stored.origin:
                accepted = stored.origin._replace(accepted_code=self._graph.recipe(path).code)
                origin.write_origin(self._place(output), accepted)

    def _behind(self, path: str) -> bool:
        if path not in self._is_behind:
            upstream = map(self._behind, self._graph.job(path).input_files())
            self._is_behind[path] = bool(self.reason_to_rerun(path)) or any(upstream)
        return self._is_behind[path]
