-- For indirect standardisation: each series' cases and person-days by sex and age group.
-- The stratum '' is everybody. It serves an area whose population has no strata, and finds past outbreaks.
-- Cases that fit no stratum, and tallies, which have none, are 'unplaced' and at the risk of everybody.
CREATE OR REPLACE TEMP TABLE monitor_counts AS
SELECT condition, area, period, period_start, observed, source, areas_unknown FROM window_counts WHERE period = {{ period }};

CREATE OR REPLACE TEMP VIEW stratum_sizes AS
WITH strata AS (
    SELECT area, year, to_json([sex, age_group])::VARCHAR AS stratum, population, true AS used
    FROM monitor_populations
    WHERE coalesce(sex, age_group) IS NOT NULL
),

everybody AS (
    SELECT area, year, sum(population) AS population, bool_or(coalesce(sex, age_group) IS NOT NULL) AS stratified
    FROM monitor_populations
    GROUP BY area, year
),

residents AS (
    SELECT * FROM strata
    UNION ALL
    SELECT area, year, 'unplaced', population, true FROM everybody WHERE stratified
    UNION ALL
    SELECT area, year, '', population, NOT stratified FROM everybody
)

SELECT condition, area, period_start, stratum, used,
    population * (date_diff('day', period_start, period_end) + 1) AS size
FROM monitor_counts
JOIN monitor_periods USING (period_start)
JOIN residents USING (area, year);

CREATE OR REPLACE TEMP TABLE stratum_events AS
WITH onsets AS (
    SELECT condition, 'cases' AS source, area, onset_date AS day, sex, age_group, age FROM cases
    UNION ALL
    SELECT episode_order.condition, 'episodes', persons.area, episode_order.start_date, persons.sex, NULL,
        date_sub('year', persons.birth_date, episode_order.start_date)
    FROM episode_order
    LEFT JOIN persons USING (person_id)
),

tallies AS (
    SELECT condition, source, unnest([nullif(area, 'all'), 'all']) AS area, period_start, year, sex, age_group, age, events
    FROM (
        SELECT condition, source, area, period_start, year, sex, age_group, floor(age) AS age, count(*) AS events
        FROM onsets
        JOIN calendar USING (day)
        WHERE period = {{ period }}
        GROUP BY ALL
    )
),

-- Age groups such as 0-4, 5 to 14, <1 and 65+ take in the cases that have an age but no group.
strata AS (
    SELECT area, year, sex, age_group, to_json([sex, age_group])::VARCHAR AS stratum,
        regexp_extract_all(age_group, '\d+')::DOUBLE[] AS bounds,
        regexp_matches(age_group, '^\s*(<|under|less|menos)', 'i') AS below,
        regexp_matches(age_group, '\+|>|≥|over|older|más', 'i') AS above,
        CASE WHEN below OR starts_with(age_group, '≤') THEN 0
            WHEN regexp_matches(age_group, '^\s*(>[^=]|over)', 'i') THEN bounds[1] + 1
            ELSE bounds[1] END AS youngest,
        CASE WHEN above THEN 'infinity'::DOUBLE
            WHEN below AND NOT contains(age_group, '=') THEN bounds[1] - 1
            ELSE bounds[-1] END AS oldest
    FROM monitor_populations
    WHERE coalesce(sex, age_group) IS NOT NULL
),

places AS (
    SELECT kinds.area, kinds.year, kinds.sex, kinds.age_group, kinds.age,
        min_by(stratum, (strata.age_group IS DISTINCT FROM kinds.age_group, -youngest, stratum)) AS stratum
    FROM (SELECT DISTINCT area, year, sex, age_group, age FROM tallies) AS kinds
    JOIN strata USING (area, year)
    WHERE (strata.sex IS NULL OR lower(strata.sex) = lower(kinds.sex))
        AND (strata.age_group IS NULL OR strata.age_group = kinds.age_group OR age BETWEEN youngest AND oldest)
    GROUP BY ALL
),

placed AS (
    SELECT tallies.condition, tallies.area, tallies.period_start, stratum, sum(events) AS events
    FROM tallies
    SEMI JOIN monitor_counts USING (condition, source, area, period_start)
    JOIN places
        ON places.area = tallies.area
        AND places.year = tallies.year
        AND places.sex IS NOT DISTINCT FROM tallies.sex
        AND places.age_group IS NOT DISTINCT FROM tallies.age_group
        AND places.age IS NOT DISTINCT FROM tallies.age
    GROUP BY ALL
)

SELECT * FROM placed
UNION ALL
SELECT condition, area, period_start, '', observed FROM monitor_counts WHERE observed > 0
UNION ALL
SELECT condition, area, period_start, 'unplaced', observed - coalesce(events, 0)
FROM monitor_counts
LEFT JOIN (SELECT condition, area, period_start, sum(events) AS events FROM placed GROUP BY ALL)
    USING (condition, area, period_start)
WHERE observed > 0
