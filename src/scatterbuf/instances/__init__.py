"""Where projects come from: the generator and the file readers."""
