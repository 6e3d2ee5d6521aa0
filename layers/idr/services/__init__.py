"""Use cases. Each takes the registry and, if it needs a key, the caller."""
