"""Models of what goes out, for the OpenAPI document.

No route builds its answer from one, so they cost a request nothing. Tests hold real answers to
them. A member with a default may be absent.
"""
