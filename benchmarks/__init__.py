"""Scripts that measure the product: run them as `python -m benchmarks.NAME`."""
