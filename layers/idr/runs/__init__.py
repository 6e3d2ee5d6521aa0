"""Production runs: serial numbers for a lot of a product, as a file for a printer.

`service` makes and lists runs, `new_codes` checks what a new one's codes would hold, and `job`
writes the file. A run itself is `idr.domain.runs`, since labels and backups have runs too.
"""
