-- A night runs one study after another on the same connection.
{% for table in ["candidates", "records", "strata", "persons", "exposures", "episodes", "effects", "spells"] %}
DROP TABLE IF EXISTS temp.{{ ("study_" ~ table) | name }};
{% endfor %}
