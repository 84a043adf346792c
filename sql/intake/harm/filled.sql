-- One row for each of these columns: its values and its blanks among the rows that the load took away (left),
-- those that it brought (came), and the feed's others (stayed).
{% macro tally() %}
count(*) AS rows, [{% for column in columns %} count({{ column | name }}), {% endfor %}] AS filled
{% endmacro %}
WITH left_ AS (
    SELECT {{ tally() | sql }} FROM {{ history }} WHERE replaced_by = {{ load_id }}
),

came AS (
    SELECT {{ tally() | sql }} FROM {{ stored }} WHERE load_id = {{ load_id }}
),

stayed AS (
    SELECT {{ tally() | sql }} FROM {{ stored }} WHERE load_id < {{ load_id }} AND feed = {{ feed }}
)

SELECT unnest({{ columns }}) AS name,
    unnest(left_.filled) AS values_left,
    left_.rows - unnest(left_.filled) AS blanks_left,
    unnest(came.filled) AS values_came,
    came.rows - unnest(came.filled) AS blanks_came,
    unnest(stayed.filled) AS values_stayed,
    stayed.rows - unnest(stayed.filled) AS blanks_stayed
FROM left_, came, stayed
