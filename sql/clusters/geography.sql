-- The areas, the neighbours or the populations.
FROM {{ kind | name }} ORDER BY ALL
