"""Tasks, precedences and resources, and the constraints that state them. Internal."""
