"""The debug mode is chosen when labs is imported, so its tests run in a process of their own."""

import re
import sys
from pathlib import Path

import pytest

from tests.processes import run


@pytest.mark.slow
@pytest.mark.longest
def test_every_engine_passes_its_checks_and_each_check_can_fail():
    checks = Path(__file__).with_name("under_debug.py")
    output = run(sys.executable, "-m", "pytest", "-qx", "-pno:cacheprovider", checks, env={"LABS_DEBUG": "1"})
    assert re.search(r"^\d+ passed in", output, re.MULTILINE), output
