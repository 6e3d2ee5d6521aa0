"""Reads one row of a table, once `columns` has decided what each column holds.

`readers.tables` calls all three modules: `row_links` reads the URLs and titles, `fields` the other
cells, and `skipped_rows` knows the rows that are not data. What is ambiguous is refused or warned
of. Nothing is guessed in silence.
"""
