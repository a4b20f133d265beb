"""What the commands have in common: their options, how they open their inputs, and their turns of phrase."""
