# New expectations for acceptance cases that a newer rule makes wrong, each worked out apart from the code.
