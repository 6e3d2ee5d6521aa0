"""Link checks: finding the targets that no longer work.

Nothing is fetched unless `idr check` or the stack's schedule asks. Start at `runner`. It takes the
`public_targets` that are `due`, has the `crawler` request them through `http`, judges the answers
in `verdicts`, and saves the `results`. `service`, `csv_report` and `notification` report those.
"""
