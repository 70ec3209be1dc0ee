# The `paper` target: the experiments of Prestwich's paper. docs/paper.md describes them.

import json

from labs.paper.plan import EXPERIMENTS, Job as PaperJob, Plan as PaperPlan
from labs.workflow.controller import one_line_errors

paper_folder = settings.results / "paper"
paper_lengths = settings.paper.model_dump()
paper_names = [f"{name}.{suffix}" for name in EXPERIMENTS for suffix in ("csv", "png")]
paper_outputs = [str(paper_folder / name) for name in (*paper_names, "growth.csv", "summary.md")]


def paper_runs(wildcards):
    """Snakemake calls this only when `paper` is asked for, so no other target pays for the plan."""
    with one_line_errors():
        return [str(job.path(paper_folder)) for job in PaperPlan(paper_lengths).jobs]


def paper_needs(wildcards):
    return PaperJob.named(wildcards.job).needs


rule paper:
    """Repeat the paper's experiments."""
    input:
        paper_outputs,
    localrule: True


rule paper_measure:
    """Run one method on one length, or on a few short ones."""
    output:
        str(paper_folder / "runs" / "{job}.json"),
    log:
        str(paper_folder / "logs" / "{job}.log"),
    # The longest first, so that the cores finish together.
    priority: lambda wildcards: paper_needs(wildcards).model_seconds
    conda:
        "../envs/python.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: paper_needs(wildcards).memory_mb_at(attempt),
        runtime=lambda wildcards, attempt: paper_needs(wildcards).minutes_at(attempt, settings.max_minutes),
    params:
        python=lambda wildcards: PYTHON,
        folder=lambda wildcards: str(paper_folder),
    shell:
        "exec {params.python:q} -m labs job paper-measure {wildcards.job} --folder={params.folder:q} --log={log:q}"


rule paper_summary:
    """Write the tables, the figures and summary.md."""
    input:
        paper_runs,
    output:
        paper_outputs,
    log:
        str(paper_folder / "logs" / "summary.log"),
    localrule: True
    conda:
        "../envs/python.yaml"
    params:
        python=lambda wildcards: PYTHON,
        folder=lambda wildcards: str(paper_folder),
        lengths=json.dumps(paper_lengths),
    shell:
        "exec {params.python:q} -m labs job paper-summary {params.lengths:q} --folder={params.folder:q} --log={log:q}"
