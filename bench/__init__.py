"""The benchmark. bench/run starts it, and docs/benchmarks.md gives its method and its figures."""
