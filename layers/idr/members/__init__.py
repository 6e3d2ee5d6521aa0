"""People who sign in with OpenID Connect, and their memberships.

`provider` reads the issuer's discovery document, `tokens` says whose an access token is, and
`service` gives that person their roles. A scan loads none of it.
"""
