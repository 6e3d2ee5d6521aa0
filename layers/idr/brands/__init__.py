"""Giving a member its own host and look.

`service` saves a brand, and `logos` checks its logo. What a scan needs is `idr.domain.brands`.
"""
