"""The results of `peaks`, and the chapter on peaks of a plan."""
