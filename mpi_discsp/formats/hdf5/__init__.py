"""Problems in HDF5, and the checked reading and writing that run files use too. Internal."""
