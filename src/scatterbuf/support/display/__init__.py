"""One look for tables, plots and pages."""
