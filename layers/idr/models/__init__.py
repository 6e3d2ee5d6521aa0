"""pydantic models of requests and, in `responses`, of answers.

`base` has what they share, and each other file is named for what a client sends. A model's
docstring is published in the OpenAPI document. `idr.domain` and the resolve function load without
this package.
"""
