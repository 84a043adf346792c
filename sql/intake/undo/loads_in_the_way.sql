-- One row for each later load, still standing, that changed a row of this load or reused a key that it withdrew.
-- The latest comes first.
{% set values = columns | map("name") | join(", ") | sql %}
WITH versions AS (
    SELECT load_id, replaced_by, ({{ values }}) AS content,
    {% if "case_id" in key %}
        (condition, case_id, CASE WHEN case_id IS NULL THEN hash({{ values }}) END) AS identity
    {% else %}
        ({{ key | map("name") | join(", ") | sql }}, 0) AS identity
    {% endif %}
    FROM (
        FROM {{ stored }} WHERE load_id > {{ undone }}
        UNION ALL BY NAME
        FROM {{ history }} WHERE replaced_by >= {{ undone }}
    )
),

changed_its_rows AS (
    SELECT replaced_by AS load_id
    FROM versions
    WHERE load_id = {{ undone }}
),

-- An undo puts rows back under its own load_id.
changed_their_copies AS (
    SELECT put_back.replaced_by AS load_id
    FROM versions AS put_back
    JOIN versions AS own ON own.content IS NOT DISTINCT FROM put_back.content
    WHERE own.load_id = {{ undone }}
        AND put_back.load_id IN (SELECT load_id FROM {{ loads }} WHERE undoes > {{ undone }})
),

reused_a_key AS (
    SELECT later.load_id
    FROM versions AS later
    JOIN versions AS displaced ON displaced.identity IS NOT DISTINCT FROM later.identity
    WHERE displaced.replaced_by = {{ undone }}
)

SELECT load_id
FROM {{ loads }}
WHERE load_id IN (FROM changed_its_rows UNION FROM changed_their_copies UNION FROM reused_a_key)
    AND load_id > {{ undone }}
    AND undoes IS NULL
    AND load_id NOT IN (SELECT undoes FROM {{ loads }} WHERE undoes IS NOT NULL)
ORDER BY load_id DESC
