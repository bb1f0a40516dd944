"""What a map shows and where, for the page and the figure alike."""
