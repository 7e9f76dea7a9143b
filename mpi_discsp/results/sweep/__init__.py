"""Writes and reads a sweep's journal and table. Internal."""
