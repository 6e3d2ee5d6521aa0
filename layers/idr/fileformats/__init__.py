"""Reads and writes text files and workbooks. Nothing here knows of links or keys.

For text, start at `files`. For a workbook, start at `workbooks`, which reads it through `xlsx`,
`xls` or `ods` into the types of `sheets`, as a person sees it. `xlsx_writer` writes one.
"""
