SELECT changed, count(*) AS rows FROM intake_matches GROUP BY changed
