-- One row for each case, merged episode or known tally: its series, its day, and how many cases it stands for.
SELECT episode.condition, 'episodes' AS kind, 'day' AS period,
    coalesce(nullif(person.area, 'all'), 'unknown') AS area, episode.start_date AS day,
    1::BIGINT AS cases, episode.person_id AS record_id, NULL::DATE AS report_date
FROM {{ snapshot.episode_order }} AS episode
LEFT JOIN {{ snapshot.persons }} AS person USING (person_id)
{% if not episodes_only %}

UNION ALL

SELECT condition, 'cases', 'day', coalesce(nullif(area, 'all'), 'unknown'), onset_date, 1, case_id, report_date
FROM {{ snapshot.cases }}

UNION ALL

SELECT condition, 'counts', period, coalesce(area, 'unknown'), period_start, observed, NULL, NULL
FROM {{ snapshot.counts }}
WHERE observed IS NOT NULL
{% endif %}
