"""Graphs in the formats that DIMACS lacks, read as colouring problems. Internal."""
