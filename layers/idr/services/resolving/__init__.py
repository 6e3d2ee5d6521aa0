"""From a path to the records that answer it."""
