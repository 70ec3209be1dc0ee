# The `paper` target: the experiments of Prestwich's paper. docs/paper.md describes them.

from labs.paper.target import Target

paper = Target(settings)


rule paper:
    """Repeat the paper's experiments."""
    input:
        paper.outputs,
    localrule: True


rule paper_measure:
    """Run one method on one length, or on a few short ones."""
    output:
        str(paper.folder / "runs" / "{job}.json"),
    log:
        str(paper.folder / "logs" / "{job}.log"),
    # The longest first, so that the cores finish together.
    priority: lambda wildcards: paper.needs(wildcards).model_seconds
    conda:
        "../envs/python.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: paper.needs(wildcards).memory_mb_at(attempt),
        runtime=lambda wildcards, attempt: paper.needs(wildcards).minutes_at(attempt, settings.max_minutes),
    params:
        python=lambda wildcards: PYTHON,
        folder=lambda wildcards: str(paper.folder),
    shell:
        "exec {params.python:q} -m labs job paper-measure {wildcards.job} --folder={params.folder:q} --log={log:q}"


rule paper_summary:
    """Write the tables, the figures and summary.md."""
    input:
        paper.runs,
    output:
        paper.outputs,
    log:
        str(paper.folder / "logs" / "summary.log"),
    localrule: True
    conda:
        "../envs/python.yaml"
    params:
        python=lambda wildcards: PYTHON,
        folder=lambda wildcards: str(paper.folder),
        lengths=paper.lengths,
    shell:
        "exec {params.python:q} -m labs job paper-summary {params.lengths:q} --folder={params.folder:q} --log={log:q}"
