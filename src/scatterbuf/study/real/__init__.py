"""The study `real`: forecasts and buffering methods against what really happened."""
