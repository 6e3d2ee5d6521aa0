"""Importing a file of links: from its upload, through rows and chunks, to its report.

The whole input is read before any record is written. So a refused file changes nothing, and the
rows of one record meet in one chunk, wherever they were in the file.

Upload
    1. `service.start` creates a `stored_job.ImportJob`, and returns a URL to put the file at.
    2. The file's arrival calls `job.read_file`: from `idr_imports.uploads.split` on AWS, and from
       `idr_cli.local.uploads` under `idr serve`.

Read, in `chunking.split.split`
    3. `readers.read_rows` picks a reader for the file's format, which yields each `rows.Row`.
    4. `chunking.assign_record.assign` finds the object key of each row's record.
    5. `chunking.spool.Spool` sorts the rows by that key, and cuts them into chunks.

Write, in `job.write_chunk` and `write.writer.Writer.write`, once for each chunk
    6. `write.validation.check` checks each row as a registration.
    7. `write.merge.merge_rows` merges a record's rows into it, and the record is stored once.
    8. `write.outcomes.row_outcomes` gives each row its outcome, such as `created`.

Report
    9. `report.Report.add` counts the outcomes, and lists the problems.
    10. `ImportJob.finish_chunk` adds those to the job. The API gives its `summary` and `problems`.

`idr import` on a store has no upload: it does steps 3 to 9 through `job.Importer`.

For a table, step 3 uses `columns` to decide what each column holds, `synonyms` for the words that
headers use, `tabular` to make links of a row, and `values` to read one cell. `downloads` makes the
empty template and the file of refused rows.
"""
