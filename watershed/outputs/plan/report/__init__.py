"""The chapters of report.html, the calculation report of a plan."""
