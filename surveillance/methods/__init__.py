"""Statistics: arrays in, results out. No database, file or clock."""
