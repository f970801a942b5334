"""The flows inside an airfield: of each area, and where areas join."""
