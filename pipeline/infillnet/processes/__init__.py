"""Work beside the main thread: threads, child processes and their pool, and Dask."""
