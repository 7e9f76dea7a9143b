"""Gives owners to the variables of a problem that has none. Internal."""
