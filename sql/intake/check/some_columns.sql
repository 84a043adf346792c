-- One row for each entry, with these of its columns, and others that have one value throughout.
SELECT _entry,
{% for column in columns %}
    {{ column | name }},
{% endfor %}
{% for column, value in constants.items() %}
    {{ value }} AS {{ column | name }},
{% endfor %}
FROM {{ entries }}
