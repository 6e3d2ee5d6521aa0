"""Checking, repairing and migrating what is stored.

Start with `doctor`, which is behind `idr doctor` and runs a `namespace_audit` on each namespace.
`fold_migration` runs when a scheme is edited.
"""
