"""Prestwich's branch-and-bound. docs/tree.md has the derivation."""
