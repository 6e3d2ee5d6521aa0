"""Reading one cell as the key, URL, date or other value that its author meant."""
