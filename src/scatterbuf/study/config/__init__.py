"""From the config as written to checked studies."""
