"""The commands, in the order of `--help`. Each lives in the module of its name."""

COMMANDS = (
    "demo",
    "generate",
    "solve",
    "plan",
    "simulate",
    "validate",
    "stress",
    "report",
    "convert",
    "judge",
    "bench",
    "model",
    "schema",
)
GROUPS = ("region", "sets", "orders")
