"""The algorithms: plain code on a ring and its native elements, one file per piece of mathematics."""
