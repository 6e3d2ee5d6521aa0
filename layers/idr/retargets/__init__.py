"""Retargets: giving many targets another start at once, as when a website moves.

`service` starts the job, `plan` finds what it may change, and `job` changes it. `url_prefixes` says
what one target becomes. `links` applies that to a record, and `rules` to prefix rules.
"""
