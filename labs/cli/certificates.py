"""`labs export`, `labs import` and `labs audit`: proofs that travel."""

import json
import math
import secrets
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs.cli.app import app
from labs.cli.messages import show_warnings
from labs.errors import BadInput, CheckFailed

if TYPE_CHECKING:
    from labs.certificates.audit import Audit
    from labs.certificates.audit_files import Findings

Fraction = Annotated[
    float | None,
    typer.Option(
        "--recheck",
        metavar="FRACTION",
        help="Search this share of the blocks again (0 to 1), and the positions of the optima.",
    ),
]


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The folder for the certificates.")],
) -> None:
    """Write a certificate for each length and engine.

    Partial work exports too, and jobs may be running. A certificate already in OUT is added to.

    \b
    Examples:
      labs export results certificates
    """
    from labs.certificates.transfer import export_folder

    show_warnings()
    for written in export_folder(folder, out):
        typer.echo(_summary(written))


@app.command("import")
def import_(
    certificates: Annotated[
        list[Path], typer.Argument(metavar="CERTIFICATE...", help="Certificates, or folders of them.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The results folder to add them to.")],
    fraction: Fraction = None,
) -> None:
    """Add certificates to a results folder.

    A run goes on from there. If any certificate fails its audit, none is added.

    \b
    Examples:
      labs import laptop/*.json cluster/*.json results
    """
    from labs.certificates.transfer import import_certificates

    _require_fraction(fraction)
    # A fixed seed would tell a forger which blocks to search.
    search_again = partial(_search_again, fraction=fraction, seed=secrets.randbits(32))
    for held in import_certificates(certificates, folder, search_again):
        typer.echo(_summary(held))


@app.command()
def audit(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="DIR|CERTIFICATE...", help="Results folders, certificates, or folders of them."
        ),
    ],
    fraction: Fraction = None,
    plants: Annotated[
        int,
        typer.Option(
            "--plant", metavar="COUNT", min=0, help="Require the search to find this many local optima."
        ),
    ] = 0,
    seed: Annotated[int, typer.Option(help="Chooses the rechecked blocks, the plants and the pieces.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    referee_seconds: Annotated[
        float,
        typer.Option(
            "--referee",
            metavar="SECONDS",
            help="Compare the engine with a search that prunes nothing, for this long on each proof.",
        ),
    ] = 0,
    record: Annotated[
        bool, typer.Option("--record", help="If all is well, add the recheck's witnesses to each proof.")
    ] = False,
) -> None:
    """Check proofs without the code that merged them.

    It checks coverage, bounds and energies, and compares with the published sequences.
    Only --recheck, --plant and --referee test the search itself.
    Unfinished work that says so passes as partial.

    \b
    Examples:
      labs audit results
      labs audit certificates/*.json --recheck 0.01 --plant 100 --referee 60
    """
    from labs.certificates.audit_files import audit_paths
    from labs.certificates.transfer import record_recheck

    _require_fraction(fraction)
    if not 0 <= referee_seconds < math.inf:
        raise BadInput(f"--referee takes a number of seconds, such as 60, not {referee_seconds:g}")
    if record and not fraction:
        raise BadInput("--record keeps what a recheck has counted: add --recheck with a share above 0")
    findings = audit_paths(paths)
    for each in findings.audits:
        _search_again(each, fraction, seed, plants, referee_seconds)
        if not as_json:
            typer.echo(_summary(each))
    if as_json:
        typer.echo(json.dumps(_report(findings, seed, referee_seconds), indent=2))
    if findings.faults:
        raise CheckFailed("the audit failed: " + "\n  ".join(findings.faults))
    for each in findings.audits if record else ():
        record_recheck(each)


def _require_fraction(fraction: float | None) -> None:
    if fraction is not None and not 0 <= fraction <= 1:
        raise BadInput(f"--recheck takes a fraction from 0 to 1, such as 0.01, not {fraction:g}")


def _search_again(
    audit: "Audit", fraction: float | None, seed: int, plants: int = 0, referee_seconds: float = 0
) -> None:
    if audit.faults or (fraction is None and not plants and not referee_seconds):
        return
    from labs.certificates import recheck, referee  # loads numba

    searcher = audit.space.searcher()
    if fraction is not None:
        recheck.recheck(audit, searcher, fraction, seed)
    if plants:
        recheck.plant(audit, searcher, plants, seed)
    if referee_seconds:
        referee.referee(audit, referee_seconds, seed)


def _summary(audit: "Audit") -> str:
    if audit.faults:
        return f"{audit.name}: FAILED"
    # Rounded down, so that unfinished work never reads as 100%.
    parts = ["proved" if audit.status == "proved" else f"partial ({int(audit.share * 1000) / 10:g}%)"]
    if audit.energy is not None:
        parts += [f"energy {audit.energy}", f"classes {len(audit.optima)}"]
    if audit.bound not in (None, audit.energy):
        parts.append(f"bound {audit.bound}, classes up to the bound {audit.classes_up_to_bound}")
    witnessed, double_checked = audit.witnessed_blocks, audit.double_checked_blocks
    parts.append(f"blocks witnessed {witnessed} of {audit.blocks}" if witnessed else "not witnessed")
    if double_checked or (witnessed and audit.own_witnesses):
        parts.append(f"double-checked {double_checked}")
    if audit.rechecked:
        parts.append(f"positions rechecked {audit.rechecked} of {audit.proof.size}")
    if audit.planted:
        parts.append(f"planted classes found {audit.planted}")
    if audit.refereed:
        parts.append(f"classes refereed {audit.refereed}")
    return f"{audit.name}: {', '.join(parts)}"


def _report(findings: "Findings", seed: int, referee_seconds: float) -> dict[str, object]:
    """With the seed and the machine, so that it can be kept as the record of an audit."""
    hardware = software = None
    if any(audit.rechecked or audit.planted or audit.refereed for audit in findings.audits):
        from labs.vector.target import this_machine  # loads numba

        hardware, software = this_machine()
    return {
        "passed": not findings.faults,
        "proofs": [_record(audit) for audit in findings.audits],
        "faults": findings.faults,
        "seed": seed,
        "referee_seconds": referee_seconds,
        "hardware": hardware,
        "software": software,
    }


def _record(audit: "Audit") -> dict[str, object]:
    proof = audit.proof
    return {
        "source": audit.source,
        "kind": proof.problem.kind,
        "n": proof.problem.n,
        "engine": proof.engine,
        "numbering": proof.numbering,
        "status": "failed" if audit.faults else audit.status,
        "share": audit.share,
        "energy": audit.energy,
        "classes": len(audit.optima),
        "bound": audit.bound,
        "classes_up_to_bound": audit.classes_up_to_bound,
        "rechecked_positions": audit.rechecked,
        "planted_classes": audit.planted,
        "refereed": audit.refereed,
        "blocks": audit.blocks,
        "witnessed_blocks": audit.witnessed_blocks,
        "double_checked_blocks": audit.double_checked_blocks,
    }
