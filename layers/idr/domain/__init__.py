"""The rules of identifiers, links and resolution: pure functions, with no I/O and no AWS."""
