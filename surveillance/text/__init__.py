"""Tables, pages and charts: the look that all reports share."""
