"""What the Snakefile asks of Python, and the executor of the cluster profiles."""
