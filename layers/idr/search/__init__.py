"""The search index: what a namespace holds, known without reading its records.

The index is made of shards. A shard is a SQLite file (`shards`) with a row (`entries`) for each
record in one range of object keys, and the `manifest` lists a namespace's shards. All of it can be
rebuilt from the records. Stored names and messages call it the catalogue.

Start at `service`, which answers a search. `refresh` writes the index, `schedule` says when, and
`reader` reads it, also for retargets and link checks.
"""
