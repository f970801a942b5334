"""The results of `basins`."""
