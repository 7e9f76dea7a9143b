"""Runs in which each rank holds only its own part of the problem. Internal."""
