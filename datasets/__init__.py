"""The bundled region, benchmark set and best-known solutions."""
