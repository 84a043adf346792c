"""Results into charts, pages and mail."""
