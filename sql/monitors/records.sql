-- The records of one kind that a monitor reads. Given a name for their series, that takes the place of area.
SELECT record.*{% if name %} REPLACE ({{ name | sql }} AS area){% endif %}

FROM {{ ("known_" ~ kind) | name }} AS record
{% if name %}
LEFT JOIN known_areas AS place ON place.area = record.area
{% endif %}
{% if kind != "persons" %}
WHERE record.condition IN ({% for condition in conditions %}{{ condition }}, {% endfor %})
{% endif %}
