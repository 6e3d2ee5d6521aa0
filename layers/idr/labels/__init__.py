"""QR codes and Data Matrix codes for print.

`style` says how a code is drawn, `symbols` encodes it, and `images` writes it as a file. Start at
`one_code`, which does that for `/qr/` and `idr qr`.

Many codes at once are a job. `service` starts it, `selection` picks the records, and
`listed_codes` does so for a list of identifiers or a run. `job` passes the labels to `pdf_sheets`
or to `zip_archive`.
"""
