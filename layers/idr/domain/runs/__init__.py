"""Production runs: a `run` is a product's lot, and `serials` works out its serial numbers."""
