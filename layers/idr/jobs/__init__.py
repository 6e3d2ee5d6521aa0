"""Long work, done in chunks: through SQS and Lambda on AWS, and on a thread under `idr serve`.

A job is planned, each of its chunks is run, and then it may be finished with a file. `kinds` lists
the kinds, and each kind's steps are in its feature's `job.py`. Here, `job` is the stored progress
that workers share, `runner` hands the steps out, `undo_journal` lists what a job changed, and
`outputs` keeps the file that it makes.
"""
