"""The small tables of a measurement, which are read whole."""
