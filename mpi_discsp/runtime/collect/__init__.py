"""Turns the agents' reports into one checked outcome on rank 0. Internal."""
