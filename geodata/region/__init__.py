"""The region itself: its data, its folder and its summary. Nothing here needs numpy to load."""
