-- One row for each case without an id that is stored already: that row, and the columns that the entry fills in.
-- Such a case is known by its values. The nth such row of the file is the nth such case of its feed.
{% set identity = known_by | map("name") | join(", ") | sql %}
WITH new AS (
    SELECT *, row_number() OVER (PARTITION BY {{ identity }} ORDER BY _entry) AS _copy
    FROM {{ entries }}
    {% if "case_id" in columns %}
    WHERE case_id IS NULL
    {% endif %}
),

old AS (
    SELECT rowid AS _stored, {{ identity }},
        row_number() OVER (PARTITION BY {{ identity }} ORDER BY load_id, rowid) AS _copy
    FROM {{ stored }}
    WHERE case_id IS NULL AND feed = {{ feed }} AND onset_date IN (SELECT onset_date FROM new)
)

SELECT new._entry, old._stored AS stored, concat_ws(',',
{% for column in columns if column not in known_by %}
    CASE WHEN new.{{ column | name }} IS NOT NULL THEN {{ column }} END,
{% endfor %}
    NULL
) AS changed
FROM new
JOIN old ON new._copy = old._copy
{% for column in known_by %}
    AND new.{{ column | name }} IS NOT DISTINCT FROM old.{{ column | name }}
{% endfor %}
