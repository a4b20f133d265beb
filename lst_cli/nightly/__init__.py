"""The nightly batch: its plan, its task, shared capacity, its workers, its files and its history."""
