"""The experiments of Prestwich's paper, repeated. docs/paper.md describes them."""
