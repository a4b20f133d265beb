"""Speed and memory, as ratios to bare floors measured in the same run: `python -m benchmarks`."""
