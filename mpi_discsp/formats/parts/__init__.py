"""Reads and writes the files of a problem's parts. Internal."""
