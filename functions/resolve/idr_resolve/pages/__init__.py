"""HTML pages for people who scan a code.

The pages are in `home`, `link_pages` and `error_pages`, and the other modules write parts of them.
`idr.web.pages` has the frame and style, and `idr.web.words` the translations.
"""
