"""What a benchmark of another optimiser needs: ground states, models and scores. See docs/benchmarking.md."""
