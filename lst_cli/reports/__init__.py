"""What a committee reads: a fund's report, the pages on a range of funds, and the night's mail."""
