"""Snakemake finds `executor: labs` by the name of this package."""

from labs.workflow.executor import Executor, ExecutorSettings, common_settings

__all__ = ["Executor", "ExecutorSettings", "common_settings"]
