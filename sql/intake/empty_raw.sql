CREATE OR REPLACE TEMP TABLE intake_raw (
{% for index in range(width) %}
    c{{ index }} VARCHAR,
{% endfor %}
)
