SELECT period, min(period_start), max(period_start) FROM {{ relation | name }} GROUP BY period
