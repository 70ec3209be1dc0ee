"""The tree one node at a time, with each idea as a switch: the readable twin of the vector kernel."""

NAME = "scalar-tree"
"""What its results call it. It is not in the registry, since it keeps no checkpoints."""
