"""A run's answer in words and as JSON. Internal."""
