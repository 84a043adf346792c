"""Keeping a site: making it, the schedule, status, backups and forgetting."""
