"""Undoing an import or a retarget.

`service.start` makes the job, `job` goes through the undo journal, and `reverting` works out what
to put back in one record.
"""
