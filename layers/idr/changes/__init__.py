"""Who changed what, and rolling some of it back.

`listing` reads the history that the search index holds, and the log of other changes. `selection`
says which changes are meant. A rollback is started by `service`, and done by `job` and `reverting`.
"""
