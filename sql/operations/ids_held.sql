-- One row: how many records there are, and the ids in them.
SELECT
    count(*) AS rows,
    coalesce(list(DISTINCT person_id) FILTER (person_id IS NOT NULL), []) AS person_ids,
    {% if kind == "cases" %}
    coalesce(list(DISTINCT case_id) FILTER (case_id IS NOT NULL), []) AS case_ids
    {% else %}
    [] AS case_ids
    {% endif %}
FROM {{ records }}
