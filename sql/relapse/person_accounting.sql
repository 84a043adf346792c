-- One row: where every stored person went. Each is counted once, by the first cause that leaves them out.
WITH stored AS (
    SELECT
        count(*) AS persons_on_record,
        count(*) FILTER (follow_up_start > {{ as_of }}) AS persons_not_yet_known
    FROM {{ stored_persons }}
),

candidates AS (
    SELECT
        count(*) FILTER (left_out = 'filtered_out') AS persons_filtered_out,
        count(*) FILTER (left_out = 'not_followed') AS persons_not_followed,
        count(*) FILTER (left_out = 'left_censored') AS persons_left_censored,
        count(*) FILTER (left_out IS NULL) AS followed
    FROM {{ cohort.candidates }}
),

at_risk AS (
    SELECT count(DISTINCT person_id) AS persons_analysed FROM {{ cohort.spells }}
)

SELECT * EXCLUDE (followed), followed - persons_analysed AS persons_never_at_risk
FROM stored, candidates, at_risk
