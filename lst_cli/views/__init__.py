"""The tables and sentences that a command and a report both show, made from typed values."""
