"""From the config files to a blueprint of every job, drawn up once for a whole run.

The planning itself is the library's (`qspcap.study.planning`). Here is what depends on Snakemake:
which configs are merged, where their files lie, and how the blueprint reaches a cluster's jobs.
The workflow may be run directly, with `--directory`, or as a `module` of another workflow.
"""

import os
import pickle
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Any

from snakemake.logging import logger
from snakemake.utils import update_config

from qspcap.errors import InputError, quote
from qspcap.settings import read_settings, refuse_decimal_commas
from qspcap.study.config import Config, check_config, with_files_found, with_nulls
from qspcap.study.fingerprint import digest, fingerprint
from qspcap.study.planning.blueprint import SCRIPT_NAMES, Blueprint, draw_up
from qspcap_workflow.mistakes import stopping_at_a_bad_config

# Gives a local path for a file of the workflow, from its name under the workflow's root.
Source = Callable[[str], Path]
_CONFIG = "config/config.yaml"
_SCHEMA = "workflow/schemas/config.schema.yaml"


def _is_whole(config: Config, source: Source) -> bool:
    """Whether it has every section that the schema requires, and so needs nothing of ours."""
    required = read_settings(source(_SCHEMA))["required"]
    return all(key in config for key in required)


@stopping_at_a_bad_config()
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
    if _is_whole(folder_config, source):
        config.clear()
    update_config(config, folder_config)
    update_config(config, workflow.config_settings.overwrite_config)


def _check_config_files(workflow: Any) -> None:
    """Look at each config file's commas, since Snakemake's reader makes [0,001] the list 0, 1."""
    if workflow.modifier.skip_configfile:
        return  # under a `module` statement the files are the other workflow's
    for path in workflow.configfiles:
        if os.path.isfile(path):  # a pipe cannot be read twice
            refuse_decimal_commas(path)


def _merged_config(workflow: Any, config: Config, source: Source) -> Config:
    """A copy of the config in force, with the nulls that arrived as text read as nulls."""
    if workflow.modifier.skip_configfile:
        # A `module` statement gave this config, and Snakemake has read no file of ours.
        merged = {} if _is_whole(config, source) else read_settings(source(_CONFIG))
        changes = deepcopy(config)
    else:
        merged = deepcopy(config)
        changes = dict(workflow.config_settings.config)
    update_config(merged, with_nulls(changes))
    return merged


def placed(workflow: Any) -> Callable[[str], str]:
    """A function that gives where a rule's file really lies, which a module's `prefix` changes."""
    return workflow.modifier.path_modifier.replace_prefix


def _find(name: str, workflow: Any, source: Source) -> str:
    """A file that the config names: in the working directory, or else among the workflow's own."""
    if os.path.exists(name):
        # A module's prefix would be put in front of a relative path.
        would_move = placed(workflow)(name) != name
        return os.path.abspath(name) if would_move else name
    root = source(_SCHEMA).parents[2]
    # Of a remote module, only what lies in config/ is fetched.
    shipped = source(name) if name.startswith("config/") else root / name
    return str(shipped) if shipped.exists() else name


def _with_paths_placed(blueprint: Blueprint, place: Callable[[str], str]) -> Blueprint:
    """Move the paths within a module's settings, as Snakemake moves its inputs and outputs."""
    if place("results/") == "results/":
        return blueprint

    def moved(node: Any) -> Any:
        if isinstance(node, dict):
            return {key: moved(value) for key, value in node.items()}
        if isinstance(node, list):
            return [moved(value) for value in node]
        if isinstance(node, str) and node in blueprint.jobs:
            return place(node)
        return node

    jobs = {}
    for path, job in blueprint.jobs.items():
        jobs[path] = job._replace(settings=moved(job.settings))
    return blueprint._replace(jobs=jobs)


def _saved_blueprint(workflow: Any) -> Path:
    """Where the blueprint is kept during a run. Each use as a module has a file of its own."""
    name = digest(workflow.modifier.namespace, placed(workflow)("results/"))
    return Path(workflow.sourcecache.runtime_cache_path, f"qspcap-{name}.pickle")


@stopping_at_a_bad_config()
def plan_study(workflow: Any, config: Config, source: Source) -> Blueprint:
    """Check the config and plan its jobs.

    Only the Snakemake that the user started plans. Those that it submits read what it has saved.
    """
    saved = _saved_blueprint(workflow)
    if not workflow.is_main_process and saved.is_file():
        return pickle.loads(saved.read_bytes())
    _check_config_files(workflow)
    checked = check_config(_merged_config(workflow, config, source), source(_SCHEMA))
    study = with_files_found(checked, lambda name: _find(name, workflow, source))
    code = {name: fingerprint(source(f"workflow/scripts/{name}.py")) for name in SCRIPT_NAMES}
    blueprint = _with_paths_placed(draw_up(study, code), placed(workflow))
    if workflow.is_main_process:
        saved.write_bytes(pickle.dumps(blueprint))
    return blueprint


def show_remarks(workflow: Any, blueprint: Blueprint, place: Callable[[str], str]) -> None:
    """Say once what was assumed of each machine, if a job that uses it is about to run."""
    to_make = {str(path) for job in workflow.dag.needrun_jobs() for path in job.output}
    jobs = [job for path, job in blueprint.jobs.items() if job.remarks and place(path) in to_make]
    for remark in dict.fromkeys(remark for job in jobs for remark in job.remarks):
        logger.warning(remark)
