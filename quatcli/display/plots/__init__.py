"""Plots, from points to characters or to a picture."""
