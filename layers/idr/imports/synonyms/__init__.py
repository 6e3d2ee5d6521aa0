"""Knows the words that people write in sheets, in seven languages.

`table` holds them all, and `matching` compares text with them. `languages` and `link_names` use
those to find a language tag or a link type.
"""
