"""Work beside the main thread: threads, child processes and their pools, and Dask."""
