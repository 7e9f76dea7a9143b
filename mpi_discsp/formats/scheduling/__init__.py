"""PSPLIB, Patterson and job shop files. Internal."""
