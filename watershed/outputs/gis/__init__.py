"""Writers of map layers."""
