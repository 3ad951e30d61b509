"""Whatever becomes a project: the generator, benchmark files, task tables and native files."""
