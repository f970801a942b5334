"""How work is run: the cache, memory, threads, Dask and compiling."""
