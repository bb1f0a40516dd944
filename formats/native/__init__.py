"""Our own JSON files of instances and solutions."""
