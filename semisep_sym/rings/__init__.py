"""What a ring is, the rings we supply, and the choice of one for a computation. The only importer of flint."""
