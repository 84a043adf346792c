-- One row for each person, with the columns that the study makes from birth_date.
{% set birth_year = "year(birth_date)" | sql %}
SELECT
    {% if "age" in made %}
    {{ age }} AS age,
    {% endif %}
    {% if "age_group" in made %}
    {{ age_group }} AS age_group,
    {% endif %}
    {% if "birth_cohort" in made %}
    {% if years == 1 %}
    CAST({{ birth_year }} AS VARCHAR) AS birth_cohort,
    {% else %}
    format('{}-{}', {{ birth_year }} // {{ years }} * {{ years }}, ({{ birth_year }} // {{ years }} + 1) * {{ years }} - 1)
        AS birth_cohort,
    {% endif %}
    {% endif %}
    COLUMNS(lambda name: NOT list_contains(CAST({{ made }} AS VARCHAR[]), name))
FROM {{ persons }}
