"""Editions of a scheme: what it was before each edit, so that no edit breaks a printed code.

Say that a key type's `ai` is changed from `acc` to `obj`. Its records stay where they are, and both
`/acc/1` and `/obj/1` must still find them.

* `edition` keeps the old parts in the scheme's document when it is edited. Start here.
* `candidates` parses a path under every edition.
* `record_locations` lists where each candidate's record may be stored.
* `edit_warnings` tells the operator what an edit does to printed codes.
* `orphans` makes an edition for records whose own was never kept.
"""
