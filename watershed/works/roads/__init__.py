"""The drainage of roads: crossings, culverts and ditches. Private."""
