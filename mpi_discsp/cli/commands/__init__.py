"""A module per command. Internal."""
