"""The fold search for ordinary sequences. docs/math/fold-ordinary.md derives it, and defines the terms.

Read `space` first, then `kernel`. It shares no code with the splits that decides what to prune.
In the kernels N is even and n is N/2. A support has bit i set if s_i = s_{i+n}, and a pattern if s_i = −1.
"""
