"""Each part of the results of an airfield."""
