"""For researchers: from a config to tables, plots and a report."""
