"""The Lambda function that manages schemes. Its routes are in `handler`."""
