import subprocess

import pytest

from labs.work.worker import Terms, Worker
from tests.faults.quarters import SHARDS


@pytest.fixture
def results(tmp_path, monkeypatch):
    """./results, with three of the four shards searched."""
    monkeypatch.chdir(tmp_path)
    Worker(Terms(tmp_path / "results", checkpoint_seconds=30)).work([], SHARDS[:3])
    return tmp_path / "results"


@pytest.fixture(scope="session")
def own_mounts():
    """The start of a command that may mount filesystems, which nobody else sees. It needs no root."""
    prefix = "unshare", "--map-root-user", "--mount"
    if subprocess.run(
        f"{' '.join(prefix)} mount -t tmpfs none /tmp", shell=True, capture_output=True
    ).returncode:
        pytest.skip("this system offers no mount namespaces")
    return prefix
