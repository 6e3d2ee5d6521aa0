"""A record: the links of one identifier, the changes that it can undergo, and its history."""
