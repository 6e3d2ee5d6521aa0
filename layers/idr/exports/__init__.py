"""Exports and backups: `service` starts the job, `job` runs it, and `formats` writes the file."""
