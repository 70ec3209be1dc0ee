"""Prestwich's branch-and-bound. docs/math/tree.md has the derivation."""
