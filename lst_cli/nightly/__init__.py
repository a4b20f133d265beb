"""The nightly batch: its plan, its workers, limits, shared capacity, the dated folder and the history."""
