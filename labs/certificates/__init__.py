"""Proofs as portable files: writing them, moving them between folders, and doubting them."""
