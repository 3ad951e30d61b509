"""Parquet schemas and atomic writes."""
