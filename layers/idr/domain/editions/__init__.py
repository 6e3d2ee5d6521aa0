"""Editions of a scheme: what it was before each edit, so that no edit breaks a printed code."""
