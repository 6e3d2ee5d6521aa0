"""A link: its target, its type, its id and its dates."""
