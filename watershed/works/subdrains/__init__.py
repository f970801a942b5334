"""The two designs of subdrains: along a road, and under a fill."""
