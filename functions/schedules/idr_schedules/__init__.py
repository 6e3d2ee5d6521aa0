"""The Lambda functions that run on a schedule. Each module is one function, with a `handle`.

- `catalogue` refreshes the search indexes.
- `checks` checks links.
- `scans` adds scans to the daily totals.
"""
