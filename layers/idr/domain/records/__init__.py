"""A record: the links of one identifier, the changes that it can undergo, and its history.

Start with `record`. A write makes a changed copy with `editing` or `lifecycle`, keeps the default
in place with `default_link`, and becomes a version in `history`. `past_versions` works backwards
from that history.
"""
