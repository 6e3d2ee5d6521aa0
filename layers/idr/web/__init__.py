"""What the HTTP functions share: events in, responses out."""
