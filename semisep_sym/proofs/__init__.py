"""Proving and refuting identities for every size."""
