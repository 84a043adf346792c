-- One row: whether a column's plain numbers include one with a decimal point, and one with no mark at all.
{% set cell = ("cells." ~ (field | name)) | sql %}
SELECT
    coalesce(bool_or(contains({{ cell }}, '.')), false) AS has_point,
    coalesce(bool_or(NOT contains({{ cell }}, '.')), false) AS has_unmarked
FROM {{ cells }} AS cells
{% if odd_numbers %}
ANTI JOIN {{ odd_numbers }} AS odd ON odd.spelt = {{ cell }}
{% endif %}
WHERE {{ cell }} IS NOT NULL
