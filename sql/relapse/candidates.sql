-- One row for each person known so far: their dates within the study, their value in each factor,
-- and why they are left out, if they are.
{% from "relapse/follow_up.sql" import entry_date, gap_on %}
WITH follow_up AS (
    SELECT
        person_id,
        {{ entry_date(study.start) | sql }} AS entry_date,
        {% set last_day %}least(follow_up_end, {{ study.end }}, {{ snapshot.as_of }}){% endset %}
        least({{ last_day | sql }}, {{ gap_on(last_day) | sql }}.left_on) AS exit_date,
        follow_up_gaps,
        -- A factor that all share, so that a study with no others has one stratum.
        true AS everyone,
        {% for factor, column in names.columns.items() %}
        coalesce(CAST({{ column | name }} AS VARCHAR), 'unknown') AS {{ factor | name }},
        {% endfor %}
        {{ names.is_chosen }} AS passes_filter
    FROM {{ persons }}
),

first_episodes AS (
    SELECT person_id, min(start_date) AS first_start
    FROM {{ snapshot.episodes }}
    WHERE condition = {{ names.condition }}
    GROUP BY person_id
)

SELECT
    -- From here on a person goes by this number, which sorts and joins much faster than their code.
    CAST(row_number() OVER (ORDER BY person_id) AS INTEGER) AS person_number,
    follow_up.* EXCLUDE (passes_filter),
    CASE
        WHEN NOT passes_filter THEN 'filtered_out'
        WHEN exit_date <= entry_date THEN 'not_followed'
        {% if study.left_censored == "exclude" %}
        WHEN first_start <= entry_date THEN 'left_censored'
        {% endif %}
    END AS left_out
FROM follow_up
{% if study.left_censored == "exclude" %}
LEFT JOIN first_episodes USING (person_id)
{% endif %}
