"""HTML pages for people who scan a code."""
