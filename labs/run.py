"""The former paths of modules that have moved. Each imports as the very module at its new path."""

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "labs.run.audit": "labs.certificates.audit",
    "labs.run.audit_files": "labs.certificates.audit_files",
    "labs.run.certificate": "labs.certificates.certificate",
    "labs.run.checkpoint": "labs.search.checkpoint",
    "labs.run.estimate": "labs.search.estimate",
    "labs.run.folder": "labs.ledger.folder",
    "labs.run.incumbents": "labs.ledger.incumbents",
    "labs.run.jobs": "labs.workflow.jobs",
    "labs.run.layout": "labs.ledger.layout",
    "labs.run.local_search": "labs.search.local_search",
    "labs.run.locks": "labs.ledger.locks",
    "labs.run.merge": "labs.ledger.merge",
    "labs.run.pool": "labs.search.pool",
    "labs.run.progress": "labs.search.progress",
    "labs.run.ranges": "labs.ledger.ranges",
    "labs.run.recheck": "labs.certificates.recheck",
    "labs.run.remaining": "labs.search.remaining",
    "labs.run.selftest": "labs.search.selftest",
    "labs.run.shards": "labs.search.shards",
    "labs.run.signals": "labs.search.signals",
    "labs.run.status": "labs.search.status",
    "labs.run.transfer": "labs.certificates.transfer",
    "labs.run.worker": "labs.search.worker",
}


class _Aliases(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever it finds in sys.modules afterwards.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def __getattr__(name: str) -> ModuleType:
    """`labs.run.merge` was an attribute whenever another module had imported it."""
    if f"{__name__}.{name}" not in MOVED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")


__path__: list[str] = []  # makes this a package, so that Python asks the finders for its submodules
sys.meta_path.append(_Aliases())
