"""The rules of identifiers, links and resolution: pure functions, with no I/O and no AWS.

Read the folders in this order: `identifiers`, `links`, `records`, `resolution`. `editions` matters
only once a scheme has been edited. The modules beside them stand alone, such as `access` for what
an API key may do and `negotiation` for `Accept` headers.
"""
