"""Models of the API's answers, for the OpenAPI document.

No route builds its answer from one, so they cost a request nothing. Tests check real answers
against them. A member with a default may be absent.
"""
