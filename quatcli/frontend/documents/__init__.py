"""Transcripts to publish: comments as prose, and results as typeset mathematics."""
