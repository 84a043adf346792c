SELECT field, cause, count(DISTINCT _row) AS rows, list_sort(list_distinct(min(_row, 50)))[:6] AS first_rows,
    arg_min_null(value, _entry) AS value, arg_min_null(other_row, _entry) AS other_row
FROM intake_faults
GROUP BY field, cause
ORDER BY min(_entry), field
