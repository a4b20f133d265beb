"""The SQLite history: its format, what a night adds to it, and what is asked of it."""
