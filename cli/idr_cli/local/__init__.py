"""Running on this machine: the embedded store, and stand-ins for API Gateway, SQS and schedules."""
