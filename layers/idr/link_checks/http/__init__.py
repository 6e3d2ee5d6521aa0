"""Fetching other people's URLs, politely and safely."""
