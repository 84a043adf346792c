"""The work done on a site: monitors, studies, cluster tests, the night and its schedule."""
