"""What every other package stands on: errors, messages, files and the site's layout."""
