"""One module a topic. Each lists its benchmarks in BENCHMARKS."""
