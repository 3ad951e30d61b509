"""When tasks lie: dates, calendars, constraints and progress."""
