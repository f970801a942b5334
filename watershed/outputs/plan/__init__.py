"""The results of `plan`."""
