"""Expressions in dot and triple products: their canonical form, and their short forms."""
