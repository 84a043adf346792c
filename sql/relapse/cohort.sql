-- The study's persons and their records. Persons get a number, which sorts and joins much faster than their code.
CREATE TEMP TABLE study_candidates AS
WITH follow_up AS (
    SELECT
        person_id,
        -- Time at risk begins after entry, so entering on the eve of the study makes its first day count.
        greatest(follow_up_start, CAST({{ study.start }} AS DATE) - 1) AS entry_date,
        least(follow_up_end, {{ study.end }}, {{ as_of }}) AS exit_date,
        true AS everyone,
        {% for column in stratify %}
        coalesce(CAST({{ column | name }} AS VARCHAR), 'unknown') AS {{ ("by_" ~ loop.index0) | name }},
        {% endfor %}
        true
        {% for column, values in where.items() %}
        AND list_contains({{ values }}, coalesce(CAST({{ column | name }} AS VARCHAR), 'unknown'))
        {% endfor %}
        AS passes_filter
    FROM persons
)

SELECT
    CAST(row_number() OVER (ORDER BY person_id) AS INTEGER) AS person,
    *,
    CASE WHEN NOT passes_filter THEN 'filtered_out' WHEN exit_date <= entry_date THEN 'not_followed' END AS left_out
FROM follow_up;

CREATE TEMP TABLE study_records AS
SELECT study_candidates.person, start_date, end_date
FROM episodes
JOIN study_candidates USING (person_id)
WHERE condition = {{ condition }};

{% if study.left_censored == "exclude" %}
UPDATE study_candidates SET left_out = 'left_censored'
FROM (SELECT person, min(start_date) AS first_start FROM study_records GROUP BY person) AS firsts
WHERE firsts.person = study_candidates.person AND first_start <= entry_date AND left_out IS NULL;
{% endif %}

-- A stratum here is one combination of the columns to stratify by. Tallies add up from these.
CREATE TEMP TABLE study_strata AS
SELECT CAST(row_number() OVER (ORDER BY {{ factors | sql }}) AS INTEGER) AS stratum, *
FROM (SELECT DISTINCT {{ factors | sql }} FROM study_candidates WHERE left_out IS NULL);

CREATE TEMP TABLE study_persons AS
SELECT person, stratum, entry_date, exit_date
FROM study_candidates
JOIN study_strata USING ({{ factors | sql }})
WHERE left_out IS NULL;

CREATE TEMP TABLE study_exposures AS
SELECT study_candidates.person, start_date, end_date
FROM exposures
JOIN study_candidates USING (person_id)
WHERE list_contains(CAST({{ exposures }} AS VARCHAR[]), exposure) AND study_candidates.left_out IS NULL;
