"""Both cluster profiles, through a real Slurm that kills a job for its memory."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
STATUS = HERE.parent.parent / "workflow/profiles/cluster-generic/status.sh"
QUICK = "config/quick.yaml"
# More than a first attempt asks for, and less than a second. Slurm looks once a second.
BALLAST = "import time\nballast = b'1' * 850_000_000\ntime.sleep(4)\nwith job()"
# Hands the generic profile's PBS request to Slurm.
QSUB = r"""#!/usr/bin/env bash
[[ $* =~ ncpus=([0-9]+):mem=([0-9]+)mb\ -l\ walltime=([0-9]+)\ -l\ place=(free|excl) ]] || exit 1
asked=("${BASH_REMATCH[@]}")
[[ ${asked[4]} == excl ]] && alone=--exclusive
sbatch --parsable -c "${asked[1]}" --mem "${asked[2]}" --time "0:${asked[3]}" $alone "${@: -1}"
"""
# A PBS job that has moved to the server `east`, and what that server says of it.
MOVED = "if [[ $* == *@east ]]; then {}; else echo 'job_state = M\nqueue = work@east'; fi"
# A Slurm that runs a job as it is submitted, except that it loses the first in the way given.
SBATCH = """#!/usr/bin/env bash
echo "$*" >>submitted.txt
if [[ $(wc -l <submitted.txt) == 1 ]]; then echo 1; else bash "${@: -1}" &>job.log; echo 2; fi
"""
SQUEUE = """#!/usr/bin/env bash
if [[ $* == *"--jobs 1" ]]; then %s; else echo COMPLETED; fi
"""
THEN_LIST_JOBS = '"$@" && squeue --noheader --states all --format "job %i %T %m %c %h"'


def write_command(folder, name, text):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text)
    (folder / name).chmod(0o755)


@pytest.fixture
def slurm():
    """What to put before a command to run it beside a Slurm, and list the jobs afterwards."""
    tools = all(shutil.which(tool) for tool in ("slurmctld", "munged", "ip", "unshare"))
    if (
        not tools
        or os.geteuid()
        or subprocess.run(["unshare", "--net", "--mount", "true"]).returncode
    ):
        pytest.skip("needs slurm-wlm, munge and iproute2, and root for a private network")
    return ["timeout", "400", "bash", HERE / "with_slurm.sh", "bash", "-c", THEN_LIST_JOBS, "-"]


@pytest.mark.xdist_group("quick")
@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_killed_job_is_retried_with_more_memory(slurm, quick, study, profile):
    """On a figure that has a job of every stage, from the search to the plot."""
    write_command(study.folder / "bin", "qsub", QSUB)
    study.edit("workflow/scripts/search.py", "with job()", BALLAST)
    # Only the first Snakemake may plan.
    note = '    open("plans.txt", "a").write("planned\\n")\n    graph = Graph'
    study.edit("workflow/qspcap_workflow/planning.py", "    graph = Graph", note)
    timing = str(quick.first("timings").relative_to(quick.folder))
    output = study.run(
        *("figures/ex.csv", timing, "--profile", f"workflow/profiles/{profile}"),
        *("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"),
        config=QUICK,
        cores=None,
        prefix=slurm,
    )
    assert study.read("figures/ex.csv") == quick.read("figures/ex.csv")
    assert study.read("plans.txt") == b"planned\n"
    assert "Failed: search" in output

    jobs = re.findall(r"^job \d+ (\w+) (\w+) (\d+) (\w+)$", output, re.MULTILINE)
    states, memory, processors, sharing = zip(*jobs, strict=True)
    # The search twice, the timing, and the six simulations as one.
    assert len(jobs) == 4
    assert states.count("COMPLETED") == 3
    assert (memory.count("901M"), memory.count("1502M")) == (2, 1)
    assert set(processors) == {"1"}
    assert sharing.count("NO") == 1


@pytest.mark.parametrize(
    ("command", "answer", "expected"),
    [
        ("qstat", "echo '    job_state = Q'", "running"),
        ("qstat", "echo '    job_state = C\n    exit_status = 0'", "success"),
        ("qstat", "echo '    job_state = C\n    exit_status = -10'", "failed"),
        (
            "qstat",
            "[[ $2 == -x ]] && echo 'job_state = F\nExit_status = 271' || echo 'Job has finished'",
            "failed",
        ),
        ("qstat", "echo 'qstat: Unknown Job Id 7.server' >&2; exit 153", "success"),
        ("qstat", "echo 'cannot connect to server' >&2; exit 1", "running"),
        ("qstat", "echo 'job_state = M\nExit_status = 0'", "success"),
        ("qstat", "echo 'job_state = M\nExit_status = 1'", "failed"),
        ("qstat", MOVED.format("echo 'job_state = R'"), "running"),
        ("qstat", MOVED.format("echo 'job_state = F\nExit_status = 0'"), "success"),
        ("qstat", MOVED.format("echo 'cannot connect to server' >&2"), "running"),
        ("squeue", "echo TIMEOUT", "failed"),
        ("squeue", "echo PREEMPTED", "failed"),
        ("squeue", "echo 'squeue: warning: old key' >&2; echo COMPLETED", "success"),
        ("squeue", "echo FAILED; echo 'squeue: warning: old key' >&2", "failed"),
        ("squeue", "echo 'squeue: warning: old key' >&2; echo COMPLETING", "running"),
        ("squeue", "echo 'error: Invalid job id specified' >&2; exit 1", "success"),
        ("squeue", "echo 'error: Socket timed out' >&2; exit 1", "running"),
    ],
)
def test_the_status_command_on_mock_schedulers(tmp_path, command, answer, expected):
    bash = shutil.which("bash")
    write_command(tmp_path, command, f"#!{bash}\n{answer}\n")
    printed = subprocess.check_output([bash, STATUS, "7.server"], env={"PATH": str(tmp_path)})
    assert printed.decode() == f"{expected}\n"


@pytest.mark.parametrize("printed", ["4107;east", "Submitted batch job 4107 on cluster east"])
def test_a_job_on_a_second_cluster_is_asked_for_there(tmp_path, printed):
    bash = shutil.which("bash")
    there = "echo 'CLUSTER: east\nPENDING'"
    answer = f"[[ $* == *' 4107 --clusters east' ]] && {there} || echo 'Invalid job id' >&2"
    write_command(tmp_path, "squeue", f"#!{bash}\n{answer}\n")
    status = subprocess.check_output([bash, STATUS, printed], env={"PATH": str(tmp_path)})
    assert status == b"running\n"


@pytest.mark.xdist_group("tiny")
@pytest.mark.parametrize("fate", ["echo 'Invalid job id' >&2; exit 1", "echo PREEMPTED"])
def test_a_rerun_whose_job_is_lost_is_submitted_again(built, copy, fate):
    write_command(copy.folder / "bin", "sbatch", SBATCH)
    write_command(copy.folder / "bin", "squeue", SQUEUE % fate)
    old = copy.first("simulations")
    target = str(old.relative_to(copy.folder))
    copy.edit("workflow/scripts/simulation.py", "with job()", "MINE = 1\nwith job()")
    quickly = ("--latency-wait", "0", "--seconds-between-status-checks", "1")
    account = ("--default-resources", "slurm_account=physics")
    output = copy.run(
        target, "--profile", "workflow/profiles/slurm", *quickly, *account, cores=None
    )
    assert output.endswith(f"Ready: {old}\n")
    assert copy.read(target) != built.read(target)
    assert copy.read("submitted.txt").count(b" --account=physics ") == 2


@pytest.mark.xdist_group("tiny")
def test_an_apostrophe_on_the_command_line_is_refused_before_any_job(study):
    caption = """figures={tiny: {caption: "The paper's chain"}}"""
    options = ("figures/tiny.csv", "--config", caption)
    output = study.run(*options, "--profile", "workflow/profiles/cluster-generic", fails=True)
    assert "Put it in a file for --configfile" in output
    assert not (study.folder / "results/phases").exists()
    assert "simulation" in study.pending(*options)
