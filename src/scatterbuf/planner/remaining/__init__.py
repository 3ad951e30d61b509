"""What `forecast` and `plan` share: from tasks on calendars to the work that is left."""
