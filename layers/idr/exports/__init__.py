"""Export as a job: `requests` starts it, `job` does it, and `formats` writes it in parts."""
