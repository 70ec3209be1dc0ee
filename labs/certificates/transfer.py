"""Moving work between results folders, as certificates. Nothing that fails its audit is written."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from labs.certificates import certificate
from labs.certificates.audit import Audit, audit_certificate, audit_proof
from labs.certificates.audit_files import Findings, audit_checkpoints, audit_paths, is_results_folder
from labs.certificates.refute import refute
from labs.engines import space_for
from labs.errors import BadInput, CheckFailed
from labs.ledger import incumbents
from labs.ledger.folder import add_proof, empty_proof, load_proofs, problems_in
from labs.ledger.keeping import keep
from labs.ledger.merge import merge_proofs, merged
from labs.proof import AUTO, Proof

logger = logging.getLogger(__name__)


def export_folder(folder: Path, out: Path) -> list[Audit]:
    """Write a certificate for each problem and numbering. One that is already in `out` is added to."""
    searched = merged(load_proofs(folder))
    proofs = [proof for group in searched.values() for proof in group]
    for problem in problems_in(folder):
        if problem not in searched and (best := incumbents.shared(folder, problem)):
            try:
                head = empty_proof(space_for(problem, AUTO))
                proofs.append(replace(head, sequences=(best.signs,), incumbent_source=best.source))
            except BadInput as error:
                logger.warning("%s, so no certificate holds its incumbent: use `labs search --output`", error)
    if not proofs:
        raise BadInput(f"{folder} holds no results" if folder.is_dir() else f"{folder} is not a folder")
    audits = []
    for proof in proofs:
        path = out / certificate.file_name(proof)
        earlier = audit_paths([path]).audits if path.is_file() else []
        _require_sound([audit_proof(str(folder), proof), *earlier], "exported")
        whole = certificate.certify(proof, *(audit.proof for audit in earlier))
        audits.append(audit_certificate(str(path), whole))
    _require_sound(audits, "exported")
    for audit in audits:
        certificate.write(audit.proof, Path(audit.source))
    return audits


def import_certificates(
    paths: Sequence[Path], folder: Path, search_again: Callable[[Audit], None] = lambda audit: None
) -> list[Audit]:
    """Add all of the certificates or none. Returns what the folder then holds of their problems.

    `search_again` may add faults to the audit of each, and witnesses.
    """
    is_export = not is_results_folder(folder) and set(folder.glob("*-[0-9][0-9][0-9]-*.json")) - set(paths)
    if is_export or (folder.suffix.lower() == ".json" and not folder.is_dir()):
        raise BadInput(f"the last argument must be the results folder, not {folder}")
    if mistaken := next(filter(is_results_folder, paths), None):
        raise BadInput(f"{mistaken} is a results folder: `labs export` turns it into certificates")
    incoming = audit_paths(paths).audits
    _require_sound([*incoming, *audit_checkpoints(folder)], "imported")
    # Parts that are each too small to judge must not add up to a false proof.
    _require_sound(audit_checkpoints(folder, [audit.proof for audit in incoming]), "imported")
    for audit in incoming:
        search_again(audit)
        _require_sound([audit], "imported")
    pieces = [merge_proofs([audit.proof, _recheck_of(audit)]) for audit in incoming]
    if any(audit.own_witnesses for audit in incoming):
        _require_sound(audit_checkpoints(folder, pieces), "imported")
    for piece in pieces:
        add_proof(folder, piece)
    keep(folder)
    problems = {audit.proof.problem for audit in incoming}
    return [audit for audit in audit_checkpoints(folder) if audit.proof.problem in problems]


def record_recheck(audit: Audit) -> None:
    """Keep the witnesses that an audit has made, in the certificate or the folder that it read."""
    source, made = Path(audit.source), _recheck_of(audit)
    if made.has_work and source.is_dir():
        add_proof(source, made)
        keep(source)
    elif made.has_work:
        # Read again, since an export may have added to it during a long recheck.
        certificate.write(merge_proofs([certificate.read(source), made]), source)


def _recheck_of(audit: Audit) -> Proof:
    """A piece that holds the recheck's witnesses, and its machine."""
    piece = empty_proof(audit.space)
    if not audit.own_witnesses:
        return piece
    from labs.vector.target import this_machine  # loads numba

    hardware, software = this_machine()
    return replace(piece, witnesses=tuple(audit.own_witnesses), hardware=(hardware,), software=(software,))


def _require_sound(audits: list[Audit], verb: str) -> None:
    refute(audits)
    if faults := Findings(audits).faults:
        raise CheckFailed(f"nothing was {verb}: {faults[0]}")
