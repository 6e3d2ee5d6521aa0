"""What a namespace holds, known without reading its records. All of it can be rebuilt.

`entries` says what is kept of a record. A `volume` is a SQLite file of the entries in one range of
keys, and the `contents` list a namespace's volumes. `refreshing` writes them; `search` and
`targets` read them.
"""
