"""Filling a coarse survey into a fine radio map."""
