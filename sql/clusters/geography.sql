-- The areas, the neighbours or the populations.
FROM {{ snapshot[kind] }} ORDER BY ALL
