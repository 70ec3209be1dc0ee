"""Certificates: a proof, finished or not, as one small JSON file. docs/certificates.md gives the format."""

import hashlib
import json
import math
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from labs import resources, sequences
from labs.errors import BadInput, CheckFailed
from labs.files import write_atomically
from labs.ledger.merge import merge_proofs, results_of
from labs.ledger.ranges import extended
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Witness
from labs.text import read_text

FORMAT = "labs-certificate"
VERSION = 3
ALTERED = "its checksum does not match: it was edited or damaged after it was exported"
_MOST_EXACT = 2**53
"""Many JSON tools hold each number as a double, and so round larger ones."""

Value = TypeVar("Value")
_TYPE_NAMES = {int: "a whole number from 0 to 2^63", float: "a number from 0 up", str: "text", list: "a list"}


@dataclass(frozen=True)
class Certificate:
    """What a file says, before anything is checked."""

    proof: Proof
    status: str
    energy: int | None
    sequence_energies: tuple[int, ...]
    range_numberings: tuple[str, ...]
    """Each range repeats its numbering, so that one pasted from another certificate shows."""
    sha256: str = ""
    version: int = VERSION
    """Version 1 has no witnesses, and version 3 quotes large numbers. Each has its own checksum."""

    @property
    def intact(self) -> bool:
        return self.sha256 == checksum(self)


def file_name(proof: Proof) -> str:
    return f"{proof.problem.kind}-{proof.problem.n:03d}-{proof.numbering}.json"


def read(path: Path) -> Proof:
    """The proof in an unaltered certificate. Whether it holds up is for `labs.certificates.audit` to say."""
    certificate = load(path)
    if not certificate.intact:
        raise CheckFailed(f"{path}: {ALTERED}")
    return certificate.proof


def shipped_proofs() -> list[Proof]:
    return [read(path) for path in sorted((resources.ROOT / "db" / "proofs").glob("*.json"))]


def write(proof: Proof, path: Path) -> None:
    write_atomically(path, dumps(certify(proof)))


def certify(proof: Proof, *others: Proof) -> Certificate:
    """State the verdict of a proof and any other pieces, with as few ranges and sequences as support it."""
    proof = merge_proofs([proof, *others])
    (result,) = results_of([proof])
    ranges = _coalesced(proof.ranges)
    listed_up_to = max([result.energy or 0, *(searched.bound for searched in ranges)])
    ranked = sorted((sequences.energy(signs), signs) for signs in proof.sequences)
    listed = {signs: energy for energy, signs in ranked if energy <= listed_up_to}
    certificate = Certificate(
        proof=replace(proof, ranges=ranges, sequences=tuple(listed)),
        status=result.status,
        energy=result.energy,
        sequence_energies=tuple(listed.values()),
        range_numberings=(proof.numbering,) * len(ranges),
    )
    return replace(certificate, sha256=checksum(certificate))


def _coalesced(ranges: tuple[SearchedRange, ...]) -> tuple[SearchedRange, ...]:
    """Join only neighbours of one bound. A higher one may be the work of a list that is still under way."""
    joined: tuple[SearchedRange, ...] = ()
    for searched in sorted(ranges):
        joined = extended(joined, searched, most_seconds=math.inf)
    return tuple(replace(each, cpu_seconds=round(float(each.cpu_seconds), 6)) for each in joined)


def checksum(certificate: Certificate) -> str:
    """Of the values and not the bytes, so that a file may be reindented or saved in another encoding."""
    values = json.dumps(_document(certificate), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(values.encode()).hexdigest()


def dumps(certificate: Certificate) -> str:
    """JSON with one range, sequence or witness to a line."""

    def layout(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"
        return json.dumps(value)

    document = _document(certificate) | {"sha256": certificate.sha256}
    return "{\n" + ",\n".join(f'  "{key}": {layout(value)}' for key, value in document.items()) + "\n}\n"


def _document(certificate: Certificate) -> dict[str, object]:
    proof = certificate.proof
    ranges = zip(certificate.range_numberings, proof.ranges, strict=True)
    listed = zip(certificate.sequence_energies, proof.sequences, strict=True)
    witnesses = {"witnesses": list(map(vars, proof.witnesses))} if certificate.version > 1 else {}
    document: dict[str, object] = {
        "format": FORMAT,
        "version": certificate.version,
        "kind": proof.problem.kind,
        "n": proof.problem.n,
        "status": certificate.status,
        "energy": certificate.energy,
        "engine": proof.engine,
        "numbering": proof.numbering,
        "size": proof.size,
        "ranges": [{"numbering": numbering, **asdict(searched)} for numbering, searched in ranges],
        "sequences": [{"energy": energy, "signs": signs} for energy, signs in listed],
        "incumbent_source": proof.incumbent_source,
        "hardware": list(proof.hardware),
        "software": list(proof.software),
        **witnesses,
    }
    return _with_large_numbers_quoted(document) if certificate.version > 2 else document


def _with_large_numbers_quoted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_large_numbers_quoted(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_with_large_numbers_quoted, value))
    return str(value) if isinstance(value, int) and value > _MOST_EXACT else value


def load(path: Path) -> Certificate:
    """Parse a certificate and believe none of it. A file of another shape is bad input."""
    text = read_text(path)
    try:
        return _parse(json.loads(text))
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}, line {error.lineno}: not a whole JSON certificate ({error.msg})") from None
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: {error}") from None


def _parse(document: Any) -> Certificate:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise BadInput("not a certificate; `labs export` writes them")
    version = _field(document, "version", int)
    if not 1 <= version <= VERSION:
        raise BadInput(f"its format is version {version}, and this labs reads 1 to {VERSION}; upgrade labs")
    ranges, listed = _field(document, "ranges", list), _field(document, "sequences", list)
    proof = Proof(
        problem=Problem(document.get("kind"), _field(document, "n", int)),  # type: ignore[arg-type]
        engine=_field(document, "engine", str),
        numbering=_field(document, "numbering", str),
        size=_field(document, "size", int),
        ranges=tuple(map(_parse_range, ranges)),
        sequences=tuple(_field(item, "signs", str) for item in listed),
        incumbent_source=_field(document, "incumbent_source", str),
        hardware=tuple(map(str, _field(document, "hardware", list))),
        software=tuple(map(str, _field(document, "software", list))),
        witnesses=tuple(map(_parse_witness, _field(document, "witnesses", list))) if version > 1 else (),
    )
    return Certificate(
        proof=proof,
        status=_field(document, "status", str),
        energy=None if document.get("energy") is None else _field(document, "energy", int),
        sequence_energies=tuple(_field(item, "energy", int) for item in listed),
        range_numberings=tuple(_field(item, "numbering", str) for item in ranges),
        sha256=_field(document, "sha256", str),
        version=version,
    )


def _parse_range(item: object) -> SearchedRange:
    start, stop, bound, nodes = (_field(item, key, int) for key in ("start", "stop", "bound", "nodes"))
    return SearchedRange(start, stop, bound, nodes, _field(item, "cpu_seconds", float))


def _parse_witness(item: object) -> Witness:
    start, stop, bound = (_field(item, key, int) for key in ("start", "stop", "bound"))
    revision, run = (_field(item, key, str) for key in ("revision", "run"))
    counts = tuple(_typed(count, "counts", int) for count in _field(item, "counts", list))
    return Witness(start, stop, bound, revision, run, counts).checked()


def _field(record: Any, key: str, kind: type[Value]) -> Value:
    if not isinstance(record, dict) or key not in record:
        raise BadInput(f"`{key}` is missing")
    return _typed(record[key], key, kind)


def _typed(value: Any, key: str, kind: type[Value]) -> Value:
    """Some JSON tools write 2.0 as 2, and others 100 as 100.0 or 1e2."""
    if kind is float and type(value) is int and 0 <= value < 2**63:
        value = float(value)
    if kind is int and type(value) is float and value.is_integer() and 0 <= value <= _MOST_EXACT:
        value = int(value)
    if kind is int and type(value) is str and re.fullmatch("[0-9]{1,19}", value):
        value = int(value)
    if type(value) is not kind or (isinstance(value, int | float) and not 0 <= value < 2**63):
        raise BadInput(f"`{key}` must be {_TYPE_NAMES[kind]}, not {json.dumps(value):.40}")
    return value
