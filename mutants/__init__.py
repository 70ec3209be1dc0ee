"""One-line faults, to show that the checks can fail. `make mutants` tries each; see CONTRIBUTING.md."""
