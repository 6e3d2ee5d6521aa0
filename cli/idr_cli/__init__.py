"""The `idr` command and the local gateway. Never deployed."""
