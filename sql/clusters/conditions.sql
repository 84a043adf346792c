-- One row for each condition, with the kind of record that a cluster test reads: the most detailed.
WITH kinds AS (
    SELECT DISTINCT condition, 'cases' AS kind, 1 AS preference FROM {{ snapshot.cases }}
    UNION ALL
    SELECT DISTINCT condition, 'episodes', 2 FROM {{ snapshot.episodes }}
    UNION ALL
    SELECT DISTINCT condition, 'counts', 3 FROM {{ snapshot.counts }}
)

SELECT condition, min_by(kind, preference) AS kind
FROM kinds
GROUP BY condition
