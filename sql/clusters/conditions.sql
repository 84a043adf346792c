-- Each condition, and the kind of record that a cluster test reads for it: the most detailed.
SELECT condition, min_by(kind, preference) AS kind
FROM (
    SELECT DISTINCT condition, 'cases' AS kind, 1 AS preference FROM {{ snapshot.cases }}
    UNION ALL
    SELECT DISTINCT condition, 'episodes', 2 FROM {{ snapshot.episodes }}
    UNION ALL
    SELECT DISTINCT condition, 'counts', 3 FROM {{ snapshot.counts }}
) AS kinds
GROUP BY condition
