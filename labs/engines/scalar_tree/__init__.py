"""The tree one node at a time, with each idea as a switch: the readable twin of the vector kernel."""
