"""The public functions. Each imports its workflow when it is called, so that none loads more than it needs."""
