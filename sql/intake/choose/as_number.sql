{# An expression: the number in a cell. A comma is a decimal one, unless it could stand between thousands. #}
coalesce(
    TRY_CAST({{ cell }} AS DOUBLE),
    CASE WHEN NOT regexp_matches({{ cell }}, '[1-9]\d*,\d{3}\s*$') THEN TRY_CAST(replace({{ cell }}, ',', '.') AS DOUBLE) END
)
