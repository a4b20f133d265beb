"""One module a command: from options to a `Result`. No mathematics of their own, and no printing."""
