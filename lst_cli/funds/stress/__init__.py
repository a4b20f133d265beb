"""A fund under a scenario: its shocks, the outflow that it has to meet, and what selling costs."""
