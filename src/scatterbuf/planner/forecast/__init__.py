"""`scatterbuf forecast`: when the plan, as it stands, will finish."""
