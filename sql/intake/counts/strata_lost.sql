-- One row for each set of strata that gives way to another.
SELECT DISTINCT lost FROM {{ superseded }} WHERE lost IS NOT NULL ORDER BY lost
