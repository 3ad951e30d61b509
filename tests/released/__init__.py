"""What released versions offer and stored. These tests may grow, but are never loosened."""
