"""The words that people write in sheets, and what each means. `table` holds them all."""
