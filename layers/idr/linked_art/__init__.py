"""Linked Art 1.0 Identifiers (https://linked.art/api/1.0/)."""
