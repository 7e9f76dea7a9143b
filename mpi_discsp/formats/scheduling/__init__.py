"""PSPLIB, Patterson, RCPSP/max and job shop files. Internal."""
