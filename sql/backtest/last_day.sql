-- One row: the last day that the records cover. A line list covers what its feed does.
WITH feeds AS (
    SELECT DISTINCT 'cases' AS kind, feed FROM {{ snapshot.cases }}
    UNION ALL
    SELECT DISTINCT 'episodes', feed FROM {{ snapshot.episodes }}
    UNION ALL
    SELECT DISTINCT 'counts', feed FROM {{ snapshot.counts }}
),

ends AS (
    SELECT last_day FROM {{ snapshot.feed_spans }} JOIN feeds USING (kind, feed)
    UNION ALL
    SELECT period_end FROM {{ snapshot.counts }}
)

SELECT max(last_day) FROM ends
