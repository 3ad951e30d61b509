"""What the tasks need of each resource, and how much of it there is."""
