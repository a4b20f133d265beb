"""The command line: it parses, calls one analysis, renders the result and sets the exit code."""
