"""The stages of a search: plain Python that steers the kernels between two batches."""
