"""The functions that import files, from S3 and SQS events."""
