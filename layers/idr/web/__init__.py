"""What the HTTP functions share. Start with `request` and `response`.

- `authenticated` and `parameters` are for routes that need an API key.
- `scan_responses` and `scan_events` cache and count the answers to scans.
- `problems` turns an error into a response.
- `pages` and `words` make HTML pages in a visitor's language.

`idr.entry` is where each function's event comes in.
"""
