"""Everything that touches MPI or its launcher. Internal."""
