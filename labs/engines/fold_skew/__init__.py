"""The fold search for skew-symmetric sequences. docs/math/fold-skew.md derives it, and defines the terms.

Read `space` first, then `kernel`. It shares no code with the split that decides what to prune.
A cost is half an energy.
"""
