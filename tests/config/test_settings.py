import codecs
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.config import Settings, load_settings
from labs.config.lengths import format_lengths, parse_lengths
from labs.errors import BadInput
from labs.resources import ROOT

CLEAN = "skew: 21-25\nordinary: 10,12\nengine: tree\ncheckpoint_seconds: 0.5\n"
MEANT = Settings(skew=[21, 23, 25], ordinary=[10, 12], engine="tree", checkpoint_seconds=0.5)


@pytest.fixture
def load(tmp_path):
    def load(content="", **overrides):
        path = tmp_path / "config.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_settings(overrides, path)

    return load


def test_the_shipped_file_names_every_setting_at_its_default(tmp_path):
    shipped = yaml.safe_load((ROOT / "config.yaml").read_text())
    defaults = load_settings({}, tmp_path / "missing.yaml")
    assert load_settings({}, ROOT / "config.yaml") == defaults
    assert shipped.keys() == Settings.model_fields.keys()
    assert shipped["paper"].keys() == defaults.paper.model_dump().keys()
    assert (defaults.skew, defaults.ordinary) == (tuple(range(75, 90, 2)), tuple(range(3, 45)))


@pytest.mark.parametrize(
    "value, lengths",
    [
        ("74-80", (75, 77, 79)),
        ("77, 75,77", (75, 77)),
        ([75, "77"], (75, 77)),
        ("[75, 77]", (75, 77)),
        ("21 to 23; 31..33 41", (21, 23, 31, 33, 41)),
        (75, (75,)),
        (75.0, (75,)),
        ("None", ()),
        (None, ()),
        ([], ()),
    ],
)
def test_lengths(value, lengths):
    assert parse_lengths(value, "skew") == lengths


@settings(derandomize=True, database=None, max_examples=50, deadline=None)
@given(st.sets(st.integers(3, 30)), st.sampled_from(["ordinary", "skew"]))
def test_formatted_lengths_read_back(numbers, kind):
    lengths = tuple(sorted(n for n in numbers if n % 2 or kind == "ordinary"))
    assert parse_lengths(format_lengths(lengths, kind), kind) == lengths


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        ("# café\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("-", " \u2013 "),
        "Skew runs for the thesis\n\n" + CLEAN,
        CLEAN.replace(",", ";").replace("\n", ";\n"),
        CLEAN.upper().replace("_", "-"),
        CLEAN.replace(": ", ":\t"),
        CLEAN.replace(": ", ":"),
        CLEAN.replace("0.5", "0,5").replace("tree", "\u201ctree\u201d"),
        CLEAN.replace("10,12", "\n  - 010\n  - 12"),
        f"```yaml\n{CLEAN}```\n",
    ],
)
def test_a_file_as_people_save_it(load, content):
    assert load(content) == MEANT


@pytest.mark.parametrize(
    "content, message",
    [
        ("engine: tree\nskew: 76", "line 2: skew: a skew-symmetric length must be odd"),
        ("ordinary: 20.5", "line 1: ordinary: '20.5' is not a whole length"),
        ("ordinary: 44-3", "runs backwards"),
        ("ordinary: 3-44000000000", "too long"),
        ("ordinary: 2", "from 3 up"),
        ("ordinary:", "no lengths are given"),
        ("engine: tree\nordinary: 73", "line 2: ordinary: .* reaches ordinary 72"),
        ("\nskwe: 75", "line 2: skwe: .*did you mean skew"),
        ("paper:\n  ablaton: 20", "line 2: paper.ablaton: .*did you mean ablation"),
        ("paper: 20", "settings of its own"),
        ("skew: 75\nSkew: 77", "line 2: `skew` is given twice"),
        ("skew 75\nengine: tree", "line 1: write this setting as `skew: 75`"),
        ("skew = 75", "line 1: write this setting as `skew: 75`"),
        ("engine: tree\nskew 75\nordinary: 3", "line 2"),
        ("skew: [75", "line 1"),
        ("- 75", "line 1"),
        ("skew: &loop {skew: *loop}", "nested this deeply"),
        ("engine: fast", "one of tree, split, fold, auto, both"),
        ("checkpoint_seconds: 0", "above 0"),
        ("checkpoint_seconds: nan", "above 0"),
        ("checkpoint_seconds: 1,000", "number of seconds"),
        ("results: run-{n}", "braces"),
        ("results: [a, b]", "one path"),
        ("results: итоги".encode("cp1251"), "line 1: .*save the file as UTF-8"),
        pytest.param("#" * 100_001, "longer than the limit", id="long"),
    ],
)
def test_a_bad_file_gets_one_line_with_the_cause(load, content, message):
    with pytest.raises(BadInput, match=message) as raised:
        load(content)
    assert "config.yaml" in str(raised.value)
    assert "\n" not in str(raised.value)


def test_the_command_line_overrides_the_file_key_by_key(load):
    given = load(CLEAN + "paper: {tree: 20, split: 21}", skew="none", results=2026, paper={"tree": "30"})
    assert (given.skew, given.ordinary, given.results) == ((), (10, 12), Path("2026"))
    assert (given.paper.tree, given.paper.split) == ((30,), (21,))
    with pytest.raises(BadInput, match="the command line: skew: "):
        load(CLEAN, skew=76)
