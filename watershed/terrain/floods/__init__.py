"""The flood methods, fed from measured land and its design rain. Private."""
