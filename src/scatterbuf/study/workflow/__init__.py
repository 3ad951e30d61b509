"""What the Snakefile asks while it plans, and what a job runs inside."""
