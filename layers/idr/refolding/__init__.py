"""Saving a scheme that folds more keys than a request has time to prepare.

`service` starts the job, `job` does it in turns, and `key_shares` keeps its memory flat.
"""
