"""The results of `check`."""
