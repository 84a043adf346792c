-- One row: what these records are of. A field that the file lacks counts as blank.
{% macro given(field, type) %}{{ (field | name) if field in fields else ("NULL::" ~ type) | sql }}{% endmacro %}
WITH series AS (
    SELECT
        {{ given(subject, "VARCHAR") | sql }} AS _subject,
        {{ given("area", "VARCHAR") | sql }} AS _area,
        count(*) AS records,
        min({{ given(date, "DATE") | sql }}) AS first,
        max({{ given(date, "DATE") | sql }}) AS last,
        sum({{ given("observed", "BIGINT") | sql }}) AS observed,
        count({{ given("observed", "BIGINT") | sql }}) AS known
    FROM {{ rows }}
    GROUP BY _subject, _area
)

SELECT
    coalesce(sum(records), 0) AS records,
    min(first) AS first,
    max(last) AS last,
    count(DISTINCT _subject) AS subjects,
    coalesce(min(DISTINCT _subject, {{ most_named }}), []) AS first_subjects,
    count(DISTINCT _area) FILTER (_area <> 'all') AS areas,
    coalesce(min(DISTINCT _area, {{ most_named }}) FILTER (_area <> 'all'), []) AS first_areas,
    sum(observed) FILTER (_area IS DISTINCT FROM 'all') AS in_areas,
    sum(observed) FILTER (_area = 'all') AS in_totals,
    sum(records - known) AS unknown_counts
FROM series
