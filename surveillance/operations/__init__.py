"""Keeping a site: making it, running its nights on time, its status, backups, and forgetting a person."""
