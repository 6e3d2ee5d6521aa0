"""Workbooks as a person sees them: .xlsx, .xls and .ods. Nothing here knows of links or keys."""
