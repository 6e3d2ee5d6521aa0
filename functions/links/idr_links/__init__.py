"""The Lambda function that registers and manages links. Its routes are in `handler`."""
