-- One row, with a flag for each field: whether its codes went through floating point, which writes 12 as 12.0.
SELECT [
{% for field in fields %}
    {% set code = field | name %}
    -- The first code settles nearly every column.
    coalesce(suffix((SELECT {{ code }} FROM {{ cells }} WHERE {{ code }} <> '' LIMIT 1), '.0'), false)
    AND (
        SELECT {{ code }}
        FROM {{ cells }}
        WHERE {{ code }} <> '' AND NOT regexp_full_match({{ code }}, '(0|[1-9]\d*)\.0')
        LIMIT 1
    ) IS NULL,
{% endfor %}
] AS floated
