"""Identifiers and their schemes: what a path may say, and how it is parsed."""
