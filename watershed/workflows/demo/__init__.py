"""The projects that `watershed demo` writes. Private."""
