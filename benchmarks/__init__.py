"""Run all with `python -m benchmarks`, or some with `python -m benchmarks single bound`."""
