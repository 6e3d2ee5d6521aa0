"""The router that the modules of this function add their routes to."""

from idr.web.authenticated import KeyedApi

api = KeyedApi()
