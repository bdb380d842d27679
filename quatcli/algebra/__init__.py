"""The mathematics, as plain functions on terms."""
