-- What the plain numbers of a column show: a decimal point, and numbers written with no mark at all.
SELECT coalesce(bool_or(contains({{ field | name }}, '.')), false) AS has_point,
    coalesce(bool_or(NOT contains({{ field | name }}, '.')), false) AS has_unmarked
FROM intake_cells AS cells
ANTI JOIN {{ ("intake_numbers_" ~ field) | name }} AS odd ON odd.spelt = cells.{{ field | name }}
WHERE {{ field | name }} IS NOT NULL
