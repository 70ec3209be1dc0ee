import itertools
from collections import Counter

import pytest

from labs.errors import BadInput
from labs.paper import methods
from labs.paper.plan import Job, Plan

LENGTHS = {
    "ablation": [20, 21, 33],
    "ablation_skew": [41, 43, 47, 71],
    "mertens": range(15, 35),
    "prestwich": [15, 16, 18, 33, 39],
    "tree": range(15, 45),
    "convergence": [39],
}


def test_the_jobs_make_each_run_once():
    plan = Plan(LENGTHS)
    made = Counter((job.method, problem) for job in plan.jobs for problem in job.problems)
    assert made == dict.fromkeys(plan.runs, 1)
    assert Job("mertens", "ordinary", 15, 30) in plan.jobs


def test_a_longer_range_keeps_the_jobs_of_a_shorter_one():
    before, after = (set(Plan({"mertens": range(15, last + 1)}).jobs) for last in (34, 35))
    assert (after ^ before) == {Job("mertens", "ordinary", 35, 35)}


def test_a_job_is_read_back_from_its_name():
    jobs = Plan(LENGTHS).jobs
    assert [Job.named(job.name) for job in jobs] == jobs


@pytest.mark.parametrize("name", ["", "mertens_odd_3_5", "golay_skew_3_5", "mertens_skew_3_x"])
def test_other_names_are_refused(name):
    with pytest.raises(BadInput, match="names no job"):
        Job.named(name)


@pytest.mark.parametrize("lengths", [{"tree": [73]}, {"mertens": [129]}, {"ablation_skew": [131]}])
def test_a_length_out_of_reach_is_refused_before_any_job(lengths):
    with pytest.raises(BadInput, match="too long"):
        Plan(lengths)


def test_each_step_of_the_ablation_adds_one_switch():
    for (_, before), (step, after) in itertools.pairwise(methods.ABLATION.items()):
        assert sorted(after.names) == sorted([*before.names, methods.idea_added_by(step)])
