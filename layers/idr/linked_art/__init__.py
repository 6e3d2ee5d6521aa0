"""Linked Art 1.0 Identifiers (https://linked.art/api/1.0/).

`serving` shows a record as an Identifier, and `scheme` is the built-in museum scheme. For an
import, `nodes` reads a published record, `record_links` finds its links and `repair` makes its
Identifiers valid.
"""
