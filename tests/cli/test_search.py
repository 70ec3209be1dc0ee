import json
import signal
import subprocess
import sys

import pytest

from tests import naive


@pytest.fixture
def search(labs):
    return lambda arguments: labs("search", *arguments.split())


def test_the_printed_steps_repeat_a_timed_search(search):
    code, out, _ = search("101 --skew --seconds 0.05 --seed 3 --json")
    timed = json.loads(out)
    repeated = json.loads(search(f"101 --skew --steps {timed['steps']} --seed 3 --json")[1])
    assert (code, timed["status"], timed["published_energy"]) == (0, "heuristic", 578)
    assert timed["sequences"] == repeated["sequences"]
    assert timed["energy"] == naive.energy(timed["sequences"][0])


def test_an_optimum_is_not_called_proved(search):
    code, out, err = search("13 --target 6 --steps 100000")
    assert code == 0
    assert naive.canonical("+++++--++-+-+") in out
    assert "equal to the optimum, 6" in out
    assert "prove" not in out + err


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("20 --skew", "must be odd"),
        ("2", "from 3 up"),
        ("20.5", "integer"),
        ("1000000000", "up to 2001"),
        ("20 --seconds 0", "--seconds"),
        ("20 --seconds nan", "--seconds"),
        ("20 --steps 0", "--steps"),
    ],
)
def test_bad_input_gets_one_line(search, arguments, cause):
    code, out, err = search(arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.slow
def test_ctrl_c_still_prints_the_best_sequence():
    command = [sys.executable, "-m", "labs", "search", "90", "--seconds", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "energy" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    found = json.loads(out)
    assert found["energy"] == naive.energy(found["sequences"][0])
    assert "Traceback" not in err
