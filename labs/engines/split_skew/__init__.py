"""The split search for skew-symmetric sequences. docs/split-skew.md has the derivation."""
