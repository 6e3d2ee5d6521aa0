"""Checking, repairing and migrating what is stored."""
