"""The split search for skew-symmetric sequences: a meet-in-the-middle join. See docs/math/split-skew.md.

The free spins fall into two halves, and the energy depends only on the sum of their power spectra.

    halves      the spectrum, the load and the peaks of a half, in whole numbers
    space       which half is which position, and which position owns a class
    searcher    streams the halves of one side past the light halves of the other, by the next five
    lists       what it holds of both sides
    spectra     the amplitudes of a half, in floats and in words, and the clash of two
    sieve       keeps the halves of small load, and sorts them by their peaks
    tiles       groups the light halves, so that one test can reject many
    join        the four tests of a pair
    invariants  checks what the error analysis assumes, in the debug mode

Units: a load is a whole number of ticks, and bytes count in units of 2¹⁰ ticks. A word is an amplitude times
256, a level is its size in 256 steps, and a code in 16. Levels and codes are rounded down.
"""
