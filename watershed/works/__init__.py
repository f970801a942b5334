"""Whole designs, a folder for each subject."""
