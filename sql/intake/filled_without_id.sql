-- How many of the feed's cases without an id have a value in each column.
SELECT {% for column in columns %} count({{ column | name }}), {% endfor %}
FROM cases
WHERE case_id IS NULL AND feed = {{ feed }}
