"""Commands that set a fund against its limits."""

COMMANDS: tuple[str, ...] = ("check", "cure", "what-if", "capacity")
