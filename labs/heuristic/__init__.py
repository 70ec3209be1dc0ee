"""A seeded local search for low energies. It proves nothing. docs/local-search.md describes it."""

from labs.heuristic.schedule import Found, Place, first_incumbent, rounds, search, step_seconds

__all__ = ["Found", "Place", "first_incumbent", "rounds", "search", "step_seconds"]
