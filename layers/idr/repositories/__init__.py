"""Reading and writing each kind of JSON document in a store.

Start with `records` and `schemes`. `history_archive` keeps old history, `link_index`,
`spelling_index` and `ark_authorities` are small indexes, and `json_objects` is what they share.
docs/reference/storage.md has the layout.
"""
