"""Immutable shared terms, their constructors, walks over them, facts, limits and errors."""
