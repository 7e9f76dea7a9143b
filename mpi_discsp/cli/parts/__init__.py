"""`solve` and `resume` with --own, where every rank has a job of its own."""
