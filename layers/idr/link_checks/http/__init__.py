"""Fetches other people's URLs safely.

`fetch` makes one request, through `network`, where `address_guard` allows it. `redirects` works out
the next request, and `titles` reads the page's title.
"""
