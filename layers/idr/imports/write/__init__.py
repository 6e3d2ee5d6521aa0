"""The second half of an import: validate a chunk's rows, and merge them into their records."""
