"""What the Snakefile asks of Python, so that its rules stay thin."""

from labs.workflow.run import Run, one_line_errors

__all__ = ["Run", "one_line_errors"]
