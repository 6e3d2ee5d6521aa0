"""The first half of an import: read every row, and group the rows into chunks by record."""
