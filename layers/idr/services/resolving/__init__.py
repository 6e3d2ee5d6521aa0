"""From a scanned path to the records that answer it.

A scan has four steps, and three types pass between them:

1. `parse.parse_path` turns the path into a `ParsedPath`: its scheme and identifier.
2. `read.read_levels` reads the identifier's records into a `Lookup`.
3. `domain.resolution.link_choice.choose` picks a link from those, as a `Choice`.
4. `idr_resolve.scans` answers with a redirect, a linkset or a page.

`service.look_up` does the first two. On a first reading, skip `earlier_editions`, which is for
schemes that have been edited, and `repaired_paths`, which is for URLs that arrive mangled.
"""
