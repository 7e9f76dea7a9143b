"""The ways in which agents learn the global state: solved, stuck or moving. Internal."""
