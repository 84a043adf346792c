-- Later loads, still standing, that changed a row of this load or reused a key that it withdrew.
WITH touched AS (
    SELECT replaced_by AS load_id FROM replaced.{{ kind | name }} WHERE load_id = {{ undone }}
    UNION
    SELECT later.replaced_by
    FROM replaced.{{ kind | name }} AS later
    JOIN replaced.{{ kind | name }} AS own
        ON ({% for column in columns %} own.{{ column | name }}, {% endfor %} 0)
        IS NOT DISTINCT FROM ({% for column in columns %} later.{{ column | name }}, {% endfor %} 0)
    WHERE own.load_id = {{ undone }} AND later.load_id IN (SELECT load_id FROM loads WHERE undoes > {{ undone }})
    UNION
    SELECT later.load_id
    FROM (FROM {{ kind | name }} UNION ALL BY NAME FROM replaced.{{ kind | name }}) AS later
    JOIN replaced.{{ kind | name }} AS displaced ON displaced.replaced_by = {{ undone }}
    {% for column in key %}
        AND displaced.{{ column | name }} IS NOT DISTINCT FROM later.{{ column | name }}
    {% endfor %}
    {% if kind == "cases" %}
        AND CASE WHEN later.case_id IS NULL THEN hash({% for column in columns %} later.{{ column | name }}, {% endfor %} 0) ELSE 0 END
        = CASE WHEN displaced.case_id IS NULL THEN hash({% for column in columns %} displaced.{{ column | name }}, {% endfor %} 0) ELSE 0 END
    {% endif %}
)

SELECT load_id
FROM loads
WHERE load_id IN (FROM touched) AND load_id > {{ undone }} AND undoes IS NULL
    AND load_id NOT IN (SELECT undoes FROM loads WHERE undoes IS NOT NULL)
ORDER BY load_id DESC
