"""Minting: making identifiers that nobody has had, each with a reserved record.

Start at `service`, which reserves the keys that a source offers. The sources are `random_arks`,
and `counted_keys`, which takes blocks from one of the `ranges`.
"""
