"""Schedules in their tools' own formats: MS Project, P6, ProjectLibre and GanttProject."""
