"""From YAML files to a `Book`. Every fault is collected with its file and line."""
