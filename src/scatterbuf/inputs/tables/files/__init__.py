"""From a file to sheets of text cells."""
