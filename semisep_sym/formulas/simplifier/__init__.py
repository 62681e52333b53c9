"""Reducing a formula to the form that a textbook would print. Start at `simplest`."""
