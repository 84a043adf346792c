{% for relation in relations %}
DROP {{ relation.type | sql }} IF EXISTS {{ relation.name | name }};
{% endfor %}
