"""The results of `rain`, and the chapter on rain of a plan."""
