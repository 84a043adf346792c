SELECT condition, list(spelt) AS spellings
FROM (
    SELECT DISTINCT intake_conditions.condition, cells.spelt
    FROM (SELECT condition, {{ spelling | sql }} AS spelt FROM intake_cells) AS cells
    JOIN intake_conditions ON intake_conditions.spelt = cells.condition
)
GROUP BY condition
