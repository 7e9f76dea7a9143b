"""Task lists from spreadsheets, as CSV or xlsx. Start at `reader.py`. Internal."""
