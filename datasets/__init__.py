"""The bundled region and benchmark set, and the files that describe any set."""
