"""DIMACS graphs, CNF and WCNF. Internal."""
