"""The function that registers and manages links."""
