"""Scan reports: how often each key is scanned, from the line that each scan logs.

Lines arrive in the `inbox`. `aggregate` parses them with `scan_counts`, and adds them to the
`daily_totals`. `date_ranges` sums a range of days for the report, which is in `service`, and for
`popularity`.
"""
