"""`check.pyz`, the validator as one file, and what it shares with `ttcrp validate`."""
