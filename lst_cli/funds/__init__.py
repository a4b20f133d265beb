"""From what the files say to a fund with a value and a capacity for each position, and from there to a stress case."""
