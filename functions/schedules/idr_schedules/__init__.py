"""The Lambda functions that work in the background. Each module is one function, with a `handle`.

- `catalogue` refreshes the search indexes.
- `checks` checks links.
- `scan_inbox` stores the scans that the log subscription sends.
- `scans` adds scans to the daily totals.
"""
