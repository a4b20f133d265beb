"""What each kind of instrument is worth under a move of the market, what it is exposed to, and how it is margined."""
