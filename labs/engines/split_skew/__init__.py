"""The split search for skew-symmetric sequences: a meet-in-the-middle join. See docs/split-skew.md.

The free spins fall into two halves, and the energy depends only on the sum of their power spectra.

    space       which half is which position, and which half owns a class
    searcher    holds the light halves of one side, and streams the other side past them, by the next three
    spectra     the amplitudes and the load of a half
    tiles       groups the light halves, so that one test can reject many
    join        the four tests of a pair
    invariants  checks what the error analysis assumes, in the debug mode

Units: a load is a whole number of ticks, R/2²⁷ each, and bytes count in units of 2¹⁸ ticks, or R/512.
A level is the size of an amplitude in 256 steps, and a code in 16. Each is rounded down.
"""
