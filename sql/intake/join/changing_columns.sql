-- One row: those of these columns in which the periods of one person differ.
WITH persons AS (
    SELECT [
    {% for column in columns %}
        CASE WHEN min({{ column | name }}) <> max({{ column | name }}) THEN {{ column }} END,
    {% endfor %}
    ]::VARCHAR[] AS changing
    FROM {{ entries }}
    GROUP BY person_id
)

SELECT list_sort(list_distinct(flatten(list(DISTINCT changing)))) AS columns
FROM persons
