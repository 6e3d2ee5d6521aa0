"""The use cases that the APIs and the command share.

Each takes the registry and, if it needs an API key, the caller. Start with `registration`, which
writes links, and `resolving`, which answers scans. `schemes`, `records`, `links`, `lifecycle` and
`api_keys` manage what they are named for, and `maintenance` checks a whole store.
"""
