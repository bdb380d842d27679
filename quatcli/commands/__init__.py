"""Binds each user-level name to the algebra. A module is loaded when one of its names is used."""
