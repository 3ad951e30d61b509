"""From the cells of the task sheet to the parts of tasks and links."""
