"""Choosing what a scan gets, from the records that were read for it."""
