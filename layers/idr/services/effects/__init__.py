"""Effects: how a write changes what plain scans get.

1. A use case writes through the registry of a `watch.Watch`, which notes each record as it was
   before and after.
2. `scanner` tries plain scans against each of those two states.
3. `comparison` lists the scans that differ, and `warnings` puts what matters into words.

A request answers with the result, and a job adds it to its report.
"""
