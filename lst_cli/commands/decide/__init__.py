"""Commands that set a fund against its limits."""

COMMANDS: tuple[str, ...] = ("check", "what-if", "capacity")
