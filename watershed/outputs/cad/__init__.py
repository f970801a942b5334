"""Drawings, for DXF and for reports."""
