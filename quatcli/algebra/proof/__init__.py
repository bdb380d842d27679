"""Deciding whether two expressions are equal under the side relations."""
