"""Writes and reads run files, with their checkpoints. Internal."""
