"""The files that Nguyen and Pham published. "Mooc" is their word for a trailer."""
