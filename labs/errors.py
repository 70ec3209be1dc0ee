"""Failures that a user can act on. The command line prints each as one line, with no traceback."""


class LabsError(Exception):
    """A failure whose message names the cause and the way out."""

    exit_code = 1


class BadInput(LabsError, ValueError):
    """An argument, file or setting that cannot be used."""

    exit_code = 2


class CheckFailed(LabsError):
    """A result that does not hold up: an audit, a self-test, or two engines that disagree."""
