"""Kernel caches, installs and paths of the awkward kind."""

import platform
import sys
from contextlib import ExitStack
from itertools import cycle, pairwise
from pathlib import Path

import pytest
from numba.core.codegen import get_host_cpu_features

import labs
from labs.errors import OutOfMemory, lack_of_memory_explained
from labs.ledger import incumbents
from labs.ledger.layout import Shard
from labs.problem import Problem
from tests.faults.quarters import PROBLEM, SOLVE, SPACE, assert_solved
from tests.install import Install
from tests.processes import Process, assert_table_is_right, run, search_job, workflow

pytestmark = pytest.mark.slow

# A fixed bound needs no local search, which would be one more kernel to compile.
SOLVE_WITH_ONE_KERNEL = (*SOLVE[1:], "--max-energy", 36)
PLAINEST_CPU = {
    "NUMBA_CPU_NAME": "x86-64" if platform.machine() == "x86_64" else "generic",
    "NUMBA_CPU_FEATURES": "",
    "LABS_VECTOR_TARGET": "generic",
}


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "Ann's runs (2)" / "é"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("LABS_CACHE_DIR", str(folder / "cache"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return folder


def test_eight_workers_of_two_cpus_share_an_empty_cache(home):
    results = home / "results"
    incumbents.offer(results, PROBLEM, incumbents.Incumbent(labs.known(PROBLEM.n).sequences[0], "a table"))
    shards = [Shard(SPACE, *edges) for edges in pairwise(range(0, SPACE.size + 1, SPACE.size // 8))]
    with ExitStack() as stack:
        cpus = zip(shards, cycle([{}, PLAINEST_CPU]))
        for worker in [stack.enter_context(Process(*search_job(shard), env=cpu)) for shard, cpu in cpus]:
            worker.finish()
    assert len(list(home.glob("cache/tree-*"))) == 2
    assert len(labs.solve(PROBLEM.n, engine="tree", results=results).hardware) == 2
    assert_solved(run(*SOLVE))
    # What they left in the cache works too.
    for name, cpu in (("own", {}), ("plain", PLAINEST_CPU)):
        assert_solved(run(SOLVE[0], *SOLVE_WITH_ONE_KERNEL, "--results", name, env=cpu))


def test_a_run_under_an_awkward_path_and_then_an_edited_kernel(home):
    install = Install(home / "env")
    results = home / "results (final)"
    (home / "config.yaml").write_text(f"results: {results}\nengine: tree\n", encoding="utf-8")
    halves = SPACE.model_seconds / 2.5
    run(install.python, *workflow("--cores", 2, ordinary="13,24", shard_seconds=halves)[1:])
    assert_table_is_right(results, Problem("ordinary", 13), PROBLEM)

    # numba would not notice a change in a file other than the kernel's own.
    compiled = set(home.glob("cache/tree-*"))
    with (install.package / "vector" / "lanes.py").open("a") as source:
        source.write("\nEDITED = True\n")
    assert_solved(run(install.python, *SOLVE_WITH_ONE_KERNEL))
    (recompiled,) = set(home.glob("cache/tree-*")) - compiled
    assert list(recompiled.rglob("*.nbc"))


def test_a_read_only_install_with_nowhere_to_cache(home, own_mounts):
    install = Install(home / "env")
    read_only = 'mount --bind env env && mount -o remount,bind,ro env && exec "$@"'
    command = (*own_mounts, "sh", "-c", read_only, "sh", install.python, *SOLVE_WITH_ONE_KERNEL)
    assert_solved(run(*command, env={"LABS_CACHE_DIR": str(install.folder / "cache")}))
    assert not (install.folder / "cache").exists()


@pytest.mark.parametrize("spare_mb", [0, 100])
def test_running_out_of_memory_is_one_line(tmp_path, spare_mb):
    """With none to spare, a library fails to load. With some, and all loaded, the lists do not fit."""
    program = f"""
import contextlib, resource, psutil, labs, labs.cli
with contextlib.suppress(SystemExit):  # loads the parser of arguments, which aborts if memory runs out in it
    labs.cli.main("solve 2 --skew --max-energy 1 --cores 1".split())
if {spare_mb}:
    labs.solve(71, skew=True, cores=1, results="warm")
limit = psutil.Process().memory_info().vms + ({spare_mb} + 10) * 2**20
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
labs.cli.main("solve 141 --skew --max-energy 1200 --cores 1".split())
"""
    output = run(sys.executable, "-c", program, cwd=tmp_path, status=1)
    assert output.splitlines()[-1].startswith("labs: out of memory")


def test_no_test_runs_in_the_clone_where_the_user_s_results_are():
    assert not any(Path().iterdir())


def test_an_import_that_fails_without_a_reason_is_out_of_memory():
    with pytest.raises(OutOfMemory), lack_of_memory_explained():
        raise SystemError("error return without exception set")
    with pytest.raises(SystemError), lack_of_memory_explained():
        raise SystemError("bad argument to internal function")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="LLVM lists absent features on x86 only")
def test_features_that_the_cpu_lacks_are_refused(tmp_path):
    absent = next(feature[1:] for feature in get_host_cpu_features().split(",") if feature[0] == "-")
    output = run(*SOLVE, status=2, cwd=tmp_path, env={"NUMBA_CPU_FEATURES": f"+{absent}"})
    assert f"asks for +{absent}, which this CPU lacks" in output
