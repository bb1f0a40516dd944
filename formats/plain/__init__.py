"""The formats that need nothing but the standard library, of which the checker is built."""
