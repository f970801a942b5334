"""The web map, and maps on paper."""
