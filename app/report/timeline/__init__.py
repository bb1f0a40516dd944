"""What a timeline shows and when, for the page and the figure alike."""
