"""Link checks. Nothing here runs unless `idr check` or the stack's schedule asks.

The `survey` says which targets are in use. `running` has the `crawl` ask for those that are due,
through `fetching`, which goes only where the `guard` lets it. `verdicts` judge the answers, and
`results` keep them, for the `listing`, the `report` and the `digest`.
"""
