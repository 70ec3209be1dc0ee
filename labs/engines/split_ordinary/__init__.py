"""The split search for ordinary sequences. docs/split-ordinary.md has the derivation."""
