"""Identifiers and their schemes: what a path may say, and how it is parsed.

Start with `identifier` and `scheme`, then `parsing`, which checks the one against the other.
`levels` says which records a scan reads. `url_repair` and `scanner_input` are for input that is not
a clean path, and can be skipped at first.
"""
