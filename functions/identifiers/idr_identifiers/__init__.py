"""The function that manages schemes."""
