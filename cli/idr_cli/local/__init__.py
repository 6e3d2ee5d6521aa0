"""Stand-ins for AWS, with which the resolver runs on one machine.

`wiring` opens the store. Under `idr serve`, `server` passes each request to `gateway`, which calls
the Lambda handlers as API Gateway would. Other commands reach `gateway` through `in_process`.

- `uploads` and `downloads` stand in for the imports bucket, and `worker` for the queue.
- `search_refresher` and `scan_counter` stand in for the schedules.
- `direct_import` and `parallel_import` are `idr import` on a store.
- `demo` and `demo_scans` are the sample data.
"""
