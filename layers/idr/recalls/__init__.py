"""Opening and ending recalls.

A recall is stored in its product's record (`domain.records.recall`), which every scan of a lot or a
serial number reads anyway. `domain.resolution.recall_notices` says which scans it reaches.
"""
