"""A network that exists: its sections, its nodes and links, and the water line through it."""
