-- One row: those of these columns in which one of the feed's cases without an id has a value.
SELECT list_filter([
{% for column in columns %}
    CASE WHEN count({{ column | name }}) > 0 THEN {{ column }} END,
{% endfor %}
], lambda filled: filled IS NOT NULL) AS columns
FROM {{ stored }}
WHERE case_id IS NULL AND feed = {{ feed }}
