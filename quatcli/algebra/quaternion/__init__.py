"""Quaternion and vector expressions."""
