"""How liquid a portfolio is: coverage, reverse tests, buckets, liquid assets and tracking risk."""
