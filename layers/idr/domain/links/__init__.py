"""A link: its target, its type, its id and its dates.

Start with `link`. `targets`, `link_types`, `link_ids` and `validity` each have the rules for one of
those.
"""
