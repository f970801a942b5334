"""The results of `size`."""
