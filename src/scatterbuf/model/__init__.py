"""Projects, networks, durations and feasibility: what every algorithm builds on."""
