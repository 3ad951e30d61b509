"""The tables beside that of the tasks: links, resources, assignments and risks."""
