# A checkpoint is never an output, since Snakemake deletes outputs. Each job leaves an empty marker instead.
# The worker writes it: with `touch()`, Snakemake would mark a job as finished that had never run.
# `exec` lets a signal reach the worker, which saves before it ends.


wildcard_constraints:
    run=r"\d+",


# labs/workflow/jobs.py plans the jobs of these rules.
for planned in ("prove_short", "local_search", "search"):

    rule:
        name:
            planned
        input:
            this_run.inputs,
        output:
            this_run.marker(planned),
        log:
            this_run.log(),
        priority: lambda wildcards: this_run.job(wildcards).priority
        conda:
            "../envs/python.yaml"
        resources:
            mem_mb=lambda wildcards, attempt: this_run.job(wildcards).memory_mb_at(attempt),
            runtime=lambda wildcards, attempt: this_run.job(wildcards).minutes_at(
                attempt, settings.max_minutes
            ),
        params:
            python=PYTHON,
            arguments=lambda wildcards: list(map(str, this_run.job(wildcards).arguments)),
            results=lambda wildcards: str(settings.results),
        shell:
            "exec {params.python:q} -m labs job {params.arguments:q}"
            " --results={params.results:q} --log={log:q} --done={output:q}"


rule incumbent:
    """Runs nothing. It gives thousands of jobs one input, in place of every part of the local search."""
    input:
        this_run.inputs,
    output:
        touch(this_run.marker("incumbent")),
    priority: 3
    localrule: True


rule merge:
    """Check that the ranges cover each space, and write the database, the tables and the report."""
    input:
        lambda wildcards: this_run.markers,
    output:
        this_run.tables,
        touch(this_run.stamps),
    log:
        this_run.log("merge", this_run.number),
    localrule: True
    conda:
        "../envs/python.yaml"
    resources:
        mem_mb=500,
    params:
        python=lambda wildcards: PYTHON,
        results=lambda wildcards: str(settings.results),
        arguments=lambda wildcards: this_run.merge_arguments,
    shell:
        "exec {params.python:q} -m labs job merge {params.arguments} --results={params.results:q} --log={log:q}"
