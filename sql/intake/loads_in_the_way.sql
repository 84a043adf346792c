-- Later loads, still standing, that changed a row of this load or reused a key that it withdrew.
{% set values = columns | map("name") | join(", ") | sql %}
WITH versions AS (
    SELECT load_id, replaced_by, ({{ values }}) AS content,
    {% if kind == "cases" %}
        (condition, case_id, CASE WHEN case_id IS NULL THEN hash({{ values }}) END) AS identity
    {% else %}
        ({{ key | map("name") | join(", ") | sql }}, 0) AS identity
    {% endif %}
    FROM (
        FROM {{ kind | name }} WHERE load_id > {{ undone }}
        UNION ALL BY NAME
        FROM replaced.{{ kind | name }} WHERE replaced_by >= {{ undone }}
    )
),

touched AS (
    SELECT replaced_by FROM versions WHERE load_id = {{ undone }}
    UNION
    SELECT put_back.replaced_by
    FROM versions AS put_back
    JOIN versions AS own ON own.content IS NOT DISTINCT FROM put_back.content
    WHERE own.load_id = {{ undone }} AND put_back.load_id IN (SELECT load_id FROM loads WHERE undoes > {{ undone }})
    UNION
    SELECT later.load_id
    FROM versions AS later
    JOIN versions AS displaced ON displaced.identity IS NOT DISTINCT FROM later.identity
    WHERE displaced.replaced_by = {{ undone }}
)

SELECT load_id
FROM loads
WHERE load_id IN (SELECT * FROM touched WHERE replaced_by IS NOT NULL) AND load_id > {{ undone }} AND undoes IS NULL
    AND load_id NOT IN (SELECT undoes FROM loads WHERE undoes IS NOT NULL)
ORDER BY load_id DESC
