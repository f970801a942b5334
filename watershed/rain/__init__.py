"""From the records of gauges to design storms."""
