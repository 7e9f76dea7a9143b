"""DIMACS graphs and CNF. Internal."""
