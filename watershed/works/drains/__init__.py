"""The drains of a plan: their flows, their design and its sensitivity."""
