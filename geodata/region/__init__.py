"""The region itself: its data, its folder and its summary. Reading a small one needs no numpy."""
