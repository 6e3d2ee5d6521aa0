"""Where each kind of document lives in a store. docs/storage.md describes the layout."""
