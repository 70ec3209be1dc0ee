"""`python -m benchmarks.reader`: the CPU time and memory that a million records take, in each shape."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from labs import batches, sequences

N, RECORDS = 32, 1_000_000


class Record(NamedTuple):
    at: int
    bits: str
    spins: str
    runs: str
    energy: int


def _each(
    pattern: str, start: str = "", between: str = "\n", end: str = ""
) -> Callable[[Iterable[Record]], str]:
    return lambda records: start + between.join(pattern.format(r=record) for record in records) + end


SHAPES: dict[str, Callable[[Iterable[Record]], str]] = {
    "bits": _each("{r.bits}"),
    "arrays": _each("[{r.spins}]"),
    "labels": _each("Run {r.at}: {r.bits} (E={r.energy})"),
    "statements": _each("Sequence: {r.bits}\nEnergy: {r.energy}"),
    "sol": lambda records: "".join(f"# Energy: {r.energy}\n" + "\n".join([*r.bits, ""]) for r in records),
    "csv": _each("{r.at},32,{r.energy},{r.runs},3", "run,N,energy,sequence,count\n"),
    "csv of spins": _each("{r.at},{r.spins},3", "," + ",".join(map(str, range(N))) + ",count\n"),
    "markdown": _each("| 32 | {r.energy} | `{r.bits}` |", "| N | E | sequence |\n|--|--|--|\n"),
    "aligned": _each("{r.at:7}  {r.bits}  3", "  index  sequence  count\n"),
    "json lines": _each('{{"seed": {r.at}, "n": 32, "energy": {r.energy}, "sequence": "{r.bits}"}}'),
    "json of spins": _each('{{"spins":[{r.spins}]}}', "[", ",", "]"),
    "json counts": lambda records: json.dumps({record.bits: 3 for record in records}),
    "numpy counts": _each("np.str_('{r.bits}'): np.int64(3)", "{", ", ", "}"),
}


def _write(shape: str, path: Path) -> None:
    spins = np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (RECORDS, N))
    energies = dict(zip(batches.to_signs(spins), batches.energy(spins).tolist(), strict=True))
    records = (
        Record(at, bits, ",".join(bits).replace("0", "-1"), sequences.run_length_code(signs), energy)
        for at, (signs, energy) in enumerate(energies.items())
        for bits in [sequences.to_bits(signs)]
    )
    path.write_text(SHAPES[shape](records))


def _cost(command: str, path: Path) -> str:
    process = subprocess.Popen([sys.executable, "-m", "labs", command, path], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return "failed" if status else f"{usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss // 1024} MB"


if __name__ == "__main__":
    print("| shape | score | check |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or SHAPES:
            # A child starts with its parent's peak memory, so another process writes the file.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(_write, name, file := Path(folder, "file")).result()
            print(f"| {name} | {_cost('score', file)} | {_cost('check', file)} |", flush=True)
