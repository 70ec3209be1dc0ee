"""The fold search for skew-symmetric sequences. docs/fold-skew.md derives it, and defines the terms.

    plain       the whole method in numpy, with no shortcut: read it first
    circle      places, supports and multipliers
    space       which support is which position, and which position owns a class
    searcher    holds the odd lists of one stage, and calls the kernel
    kernel      the steps for one support after another, by the next four
    lists       the sign patterns of the even or the odd places of a part, sorted by load
    scan        the patterns of a part whose cost is within a limit
    images      tables that give the images of a sequence
    unfold      the three tests of the images of a pair

It shares no code with the split that decides what to prune. A cost is half an energy.
"""
