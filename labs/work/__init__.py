"""Doing the work that is left: what to search, in which pieces, and saving it as it goes."""
