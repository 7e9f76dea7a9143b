"""DisBO, the paper's distributed breakout. Internal."""
