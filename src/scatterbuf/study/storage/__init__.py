"""The files of a study, and the record of what made them."""
