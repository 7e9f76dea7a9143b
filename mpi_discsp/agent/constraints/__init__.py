"""The agents' code for each constraint kind: violation, encoding and propagator. Internal."""
