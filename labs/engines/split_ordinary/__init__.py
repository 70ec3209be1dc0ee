"""The split search for ordinary sequences: a sphere decoder. docs/math/split-ordinary.md has the derivation.

Fix u, every second spin: that is a root. The energy is then a constant plus squares in the other spins, v.

    space        which root is which position, and which root owns a class
    tiers        picks the roots that can own a class, and sorts them by what they will cost
    kernel       the loop over roots, which calls the next five in this order
    multipliers  chooses λ and σ, by the constants in `weights`; any choice is sound
    forms        finds the squares: equation (1)
    rounding     the budget and each level's limit, in 16-bit words; `lattice` has the D_k for them
    walk         keeps the partial choices of v that pass inequality (2), as `nodes`
    leaves       evaluates what is left, in whole numbers
    invariants   checks what the error analysis assumes, in the debug mode

In every array's shape, n is the number of slots of v, and ROOTS the roots that are factored together.
"""
