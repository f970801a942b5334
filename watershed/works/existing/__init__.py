"""The check of an existing network: freeboards, capacities and bottlenecks."""
