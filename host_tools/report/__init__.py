"""What a training comes to: its summary, and report.html."""
