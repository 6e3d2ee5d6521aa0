"""Reads one cell as the key, URL, date or other value that its author meant.

Start at `cells`, which also protects text that is written for a spreadsheet. `key_cells`,
`url_cells` and `date_cells` each read one kind of value. `export_cells` is for our own CSV.
"""
