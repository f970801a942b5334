"""Dikes along drawn lines: their rules, the water against them, and their earthworks."""
