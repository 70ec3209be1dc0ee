# Prove the optimal sequences of the lengths in config.yaml. docs/workflow.md describes the jobs.

import sys

# Snakemake puts this folder first, where a user's own numpy.py would be imported.
if sys.path[0] == str(workflow.basedir):
    del sys.path[0]

from labs.workflow import controller

this_run = controller.prepare(workflow)
settings = this_run.settings
PYTHON = [sys.executable, "-P"]


onstart:
    controller.start(workflow, this_run)


onsuccess:
    controller.finish(this_run)


rule all:
    default_target: True
    input:
        this_run.tables,
        this_run.stamps,
    localrule: True


include: "workflow/rules/prove.smk"
include: "workflow/rules/paper.smk"
