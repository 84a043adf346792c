-- One row for each label of an age group that any of these have.
{% for rows in tables %}
{{ ("" if loop.first else "UNION") | sql }}
SELECT DISTINCT age_group FROM {{ rows }} WHERE age_group IS NOT NULL
{% endfor %}
ORDER BY age_group
