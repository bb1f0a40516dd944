"""The paper's baseline, HAS(BPIUS): best-possible insertion using a stack, then reinsertion."""
