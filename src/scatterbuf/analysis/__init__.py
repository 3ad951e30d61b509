"""From simulations to findings: claims, errors, gaps."""
