"""Choosing what a scan gets, from the records that were read for it.

`lookup` has the types that a scan passes along. `link_choice` picks the level and the link type,
and `preferences` picks among the links of that type. `linksets` lists them all instead.

The rest are special cases: `prefix_rules`, `moved_redirect`, `suffixes` and `ark`.
"""
