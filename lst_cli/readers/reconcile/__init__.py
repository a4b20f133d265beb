"""Chooses among the readings of a holdings table by the figures that the file itself states."""
