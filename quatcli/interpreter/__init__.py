"""Runs syntax trees: names, procedures, control flow, dittos and packages."""
