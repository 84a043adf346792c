-- One row for each series, method and assessed period. The baseline is worked out once, for all the methods.
CREATE OR REPLACE TEMP TABLE verdicts AS
WITH with_baseline AS (
    SELECT condition, area, observed, population, confirmed,
        {% if baseline %}baseline(observed, supplied, population, confirmed){% else %}NULL{% endif %} AS baseline
    FROM series
)

SELECT condition, area, unnest(flatten([
    {% for method in methods %}
    {{ method | name }}(observed, population, confirmed, baseline),
    {% endfor %}
]), recursive := true)
FROM with_baseline
