"""What the manual has offered to programs. A release may add to these lists, and must keep the rest."""

import inspect
import json
from pathlib import Path

import pytest
from typer.main import get_command

import labs as library
from labs.cli import load_commands
from labs.config.settings import Settings
from labs.paper.outputs import write_outputs
from labs.paper.plan import Plan
from tests import honest

RESULT = (
    "kind n energy merit_factor status engine nodes cpu_seconds sequences share incumbent_source "
    "hardware software bound part_done costs"
)
SCORE = (
    "n shots best_energy mean_energy optimum proved hits success_probability approximation_ratio "
    "shots_to_solution counted"
)
# Those before the star may be given by their place.
ARGUMENTS = {
    **dict.fromkeys(["autocorrelation", "canonical", "energy", "merit_factor", "spins"], "sequence"),
    **dict.fromkeys(["parse", "parse_all"], "text * length format column"),
    "format": "sequence format",
    "ground_states": "n skew * results",
    "known": "n * skew",
    "score": "samples * skew length format column counts by seconds",
    "best": "n skew",
    "fit": "scores",
    "search": "n * skew seconds steps target seed cores results runs plain start_from progress",
    "solve": "n * skew engine max_energy lowest part cores results time_limit progress start_from "
    "checkpoint_seconds",
    "terms": "n",
    "Best": "* kind n energy merit_factor peak_sidelobe status source sequence",
    "Fit": "* group cost b interval factor lengths costs bounds",
    "Known": "* energy proved sequences source",
    "Progress": "* problem engine share energy nodes seconds_left",
    "Result": f"* {RESULT}",
    "Score": f"* {SCORE} group seconds time_to_solution",
}
# How many arguments each takes, and its flags.
COMMANDS = {
    "audit": (1, "--recheck --record --plant --referee --seed --json"),
    "best": (1, "--skew --output --json"),
    "check": (1, "--length --format --column --plot --json"),
    "convert": (1, "--to --canonical --length --format --column --output"),
    "estimate": (1, "--skew --engine --max-energy --seconds --seed --json"),
    "export": (2, ""),
    "import": (2, "--recheck"),
    "init": (1, ""),
    "job search": (5, ""),
    "model": (1, "--format --output"),
    "optima": (1, "--skew --classes --format --to --output --results"),
    "run": (0, ""),
    "score": (1, "--skew --length --format --column --counts --by --seconds --fit --plot --output --json"),
    "search": (
        1,
        "--skew --seconds --steps --target --seed --cores --results --runs "
        "--plain --start-from --output --json",
    ),
    "solve": (
        1,
        "--skew --engine --max-energy --cores --results --time-limit --start-from --checkpoint-seconds "
        "--switches --lowest --part --json",
    ),
    "status": (1, "--watch --max-energy --json"),
    "table": (1, "--format --output --shipped --json"),
}
SETTINGS = (
    "max_energy skew ordinary engine results checkpoint_seconds shard_seconds start_from paper.ablation "
    "paper.ablation_skew paper.mertens paper.prestwich paper.tree paper.split paper.convergence paper.skew"
)
TABLE = (
    "kind n energy merit_factor status classes sequences engine nodes cpu_seconds share engines_agree "
    "published_energy published_status comparison incumbent_source engine_seconds"
)
JSON_KEYS = {
    "solve 14 --engine tree": f"{RESULT} energies levels.energy levels.classes levels.sequences "
    "costs.engine costs.nodes costs.cpu_seconds",
    "best 13": "kind n energy merit_factor peak_sidelobe status source sequence",
    "status": "kind n engine status share energy nodes nodes_per_second cpu_seconds workers seconds_left "
    "missing",
    "table": f"{TABLE} run_lengths",
    "audit results": (
        "passed faults seed referee_seconds hardware software proofs.status proofs.blocks "
        "proofs.witnessed_blocks proofs.double_checked_blocks proofs.rechecked_positions "
        "proofs.planted_classes proofs.refereed proofs.bound proofs.classes_up_to_bound"
    ),
    "check 5221111": (
        "n energy merit_factor peak_sidelobe skew sequence canonical code read.form read.field read.line "
        "read.shots read.stated_length read.stated_energy known.kind known.energy known.proved known.gap "
        "known.class_known known.source"
    ),
    "score 5221111": SCORE,
    "search 20 --steps 100": (
        "kind n energy merit_factor status sequences seed cores steps cpu_seconds seconds published_energy "
        "repeat.seed repeat.steps"
    ),
    "estimate 20 --engine tree --seconds 0.01": "kind n engine bound core_hours cpu_seconds memory_mb shards",
}
CSV_COLUMNS = {
    "optimality.csv": TABLE,
    "ablation.csv": "method adds switches kind n energy calls cpu_seconds",
    "scaling.csv": "method kind n energy calls cpu_seconds",
    "growth.csv": "method quantity first_n last_n points base base_low base_high paper_base",
    "convergence.csv": "n template event energy calls cpu_seconds",
    "skew.csv": "n energy merit_factor cpu_seconds paper_merit_factor paper_seconds comparison sequence",
}


def keys_in(value):
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item)}
    if isinstance(value, dict):
        return {*value, *(f"{name}.{key}" for name, item in value.items() for key in keys_in(item))}
    return set()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_python_names_and_their_arguments(name):
    by_place, _, by_name = (part.split() for part in ARGUMENTS[name].partition("*"))
    given = inspect.signature(getattr(library, name)).bind(*by_place, **{each: each for each in by_name})
    assert given.arguments == {each: each for each in by_place + by_name}


def test_python_errors():
    assert set(library.BadInput.__mro__) >= {library.LabsError, ValueError}
    assert issubclass(library.CheckFailed, library.LabsError)


@pytest.mark.parametrize("name", COMMANDS)
def test_commands_and_their_flags(name):
    command, (arguments, flags) = get_command(load_commands()), COMMANDS[name]
    for word in name.split():
        command = command.commands[word]
    assert sum(each.param_type_name == "argument" for each in command.params) == arguments
    assert set(flags.split()) <= {flag for each in command.params for flag in each.opts}


def test_config_keys():
    assert set(SETTINGS.split()) <= keys_in(Settings().model_dump())


@pytest.mark.slow
def test_json_keys(labs):
    for command, keys in JSON_KEYS.items():
        assert set(keys.split()) <= keys_in(json.loads(labs(*command.split(), "--json")[1])), command


@pytest.mark.slow
def test_csv_columns(labs):
    labs("import", str(honest.written(Path("proof.json"))), "results")
    labs("table", "results", "--output", "optimality.csv")
    write_outputs(Plan({}), Path())
    for name, columns in CSV_COLUMNS.items():
        header = Path(name).read_text().splitlines()[0].split(",")
        assert header[: len(columns.split())] == columns.split(), name
