"""The function behind /admin."""
