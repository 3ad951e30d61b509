"""What any part may use: errors, the kernel cache, atomic writes, and page and plot style."""
