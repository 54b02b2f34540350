"""From the config files to the graph of every job, planned once for a whole run.

The planning itself is the library's (`qspcap.study.planning`). Here is what depends on Snakemake:
which configs are merged, where their files lie, and how the graph reaches a cluster's jobs.
The workflow may be run directly, with `--directory`, or as a `module` of another workflow.
"""

import os
import pickle
from collections.abc import Callable
from copy import deepcopy
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.utils import update_config

from qspcap.errors import InputError, quote
from qspcap.settings import read_settings, refuse_misread
from qspcap.storage import atomic_path
from qspcap.study.config import WHOLE_STUDY, Config, check_config, with_files_found, with_nulls
from qspcap.study.fingerprint import digest
from qspcap.study.planning.graph import SCRIPTS, Graph
from qspcap.study.planning.study_plan import make_plan
from qspcap_workflow.mistakes import stopping

# Gives a local path for a file of the workflow, from its name under the workflow's root.
Source = Callable[[str], Path]
_CONFIG = "config/config.yaml"
_SCHEMA = "workflow/schemas/config.schema.yaml"
_IN_THE_CONFIG = "Error in the config"
_check_file = cache(refuse_misread)


class Study(NamedTuple):
    """A planned study, as one use of this workflow sees it.

    Attributes:
        graph: Its jobs.
        place: Gives where a planned file really lies, which a module's `prefix` changes.
        saved: The file from which submitted jobs read the graph.
    """

    graph: Graph
    place: Callable[[str], str]
    saved: Path

    def placed(self, node: Any) -> Any:
        """Move the paths within a job's parameters, as Snakemake moves its inputs and outputs."""
        if isinstance(node, dict):
            return {self.placed(key): self.placed(value) for key, value in node.items()}
        if isinstance(node, list):
            return [self.placed(value) for value in node]
        return self.place(node) if isinstance(node, str) and node in self.graph.jobs else node

    def save(self) -> None:
        """Spare each submitted job the planning."""
        with atomic_path(self.saved) as scratch:
            scratch.write_bytes(pickle.dumps(self.graph))


@stopping(_IN_THE_CONFIG)
def checked_config_file(source: Source) -> Path:
    """The workflow's own config file, once it is known that Snakemake can read it."""
    _check_file(source(_CONFIG))
    return source(_CONFIG)


def _is_whole(config: Config) -> bool:
    """Whether it has every section, and so needs nothing of ours."""
    return all(key in config for key in WHOLE_STUDY)


@stopping(_IN_THE_CONFIG)
def add_config_of_directory(workflow: Any, config: Config, source: Source) -> None:
    """Under `--directory`, lay that folder's config over ours, or put it in place if it is whole.

    What the command line gives still comes last.
    """
    path = Path(_CONFIG).absolute()
    if not workflow.modifier.is_main_snakefile() or not path.is_file():
        return
    if path.samefile(source(_CONFIG)) or workflow.config_settings.replace_workflow_config:
        return
    folder_config = read_settings(path) or {}
    if not isinstance(folder_config, dict):
        raise InputError(f"{quote(path, 300)} must hold keys and their values")
    if _is_whole(folder_config):
        config.clear()
    update_config(config, folder_config)
    update_config(config, workflow.config_settings.overwrite_config)


def _check_config_files(workflow: Any) -> None:
    """Snakemake's reader makes [0,001] the list 0, 1, and expands aliases without limit."""
    if workflow.modifier.skip_configfile:
        return  # under a `module` statement the files are the other workflow's
    for path in workflow.configfiles:
        if os.path.isfile(path):  # a pipe cannot be read twice
            _check_file(Path(path).absolute())


def _merged_config(workflow: Any, config: Config, source: Source) -> Config:
    """A copy of the config in force, with the nulls that arrived as text read as nulls."""
    if workflow.modifier.skip_configfile:
        # A `module` statement gave this config, and Snakemake has read no file of ours.
        merged = {} if _is_whole(config) else read_settings(source(_CONFIG))
        changes = deepcopy(config)
    else:
        merged = deepcopy(config)
        changes = dict(workflow.config_settings.config)
    update_config(merged, with_nulls(changes))
    return merged


def _find(name: str, source: Source) -> str:
    """A file that the config names: in the working directory, or else among the workflow's own."""
    if os.path.exists(name):
        return name
    root = source(_SCHEMA).parents[2]
    # Of a remote module, only what lies in config/ is fetched.
    shipped = source(name) if name.startswith("config/") else root / name
    return str(shipped) if shipped.exists() else name


@stopping(_IN_THE_CONFIG)
def plan_study(workflow: Any, config: Config, source: Source) -> Study:
    """Check the config and plan its jobs. A submitted job reads what its submitter has planned."""
    _check_config_files(workflow)
    found = partial(with_files_found, find=partial(_find, source=source))
    merged = _merged_config(workflow, config, source)
    checked = check_config(merged, source(_SCHEMA), lambda sound: make_plan(found(sound)))
    place = workflow.modifier.path_modifier.replace_prefix
    saved = Path(".snakemake", "qspcap", f"plan-{digest(repr(checked), place('results/'))}.pickle")
    if workflow.remote_exec and saved.is_file():
        return Study(pickle.loads(saved.read_bytes()), place, saved)
    scripts = {name: source(f"workflow/scripts/{name}.py") for name in SCRIPTS.values()}
    graph = Graph(found(checked), scripts)
    return Study(graph, place, saved)
