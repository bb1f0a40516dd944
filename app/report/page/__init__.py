"""The report as an HTML page, with its templates, styles and scripts."""
