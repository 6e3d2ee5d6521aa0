"""Decides what each column of a table holds.

Start at `mapping.ColumnLayout`. Once `header` has found the header, it matches columns to fields
`by_name`, and then `by_values`, from `samples`. `wide_headers` reads names such as `URL (fr)`, and
`url_template` builds a URL from other columns. `column_report` and `column_warnings` tell the user
what was decided.
"""
