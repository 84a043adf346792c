SELECT condition, area, observed, supplied, population, confirmed FROM series ORDER BY condition, area
