"""Statistics of prices and of investors' flows."""
