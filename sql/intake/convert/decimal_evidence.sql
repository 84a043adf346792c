-- One row: what a column's odd numbers show of its decimal mark. A number is in doubt if its two readings differ.
SELECT
    coalesce(bool_or(comma IS NOT NULL AND point IS NULL), false) AS proves_comma,
    coalesce(bool_or(point IS NOT NULL AND comma IS NULL), false) AS proves_point,
    arg_min(spelt, first_row) FILTER (point <> comma) AS doubtful,
    min(first_row) FILTER (point <> comma) AS doubtful_row,
    coalesce(bool_or(contains(spelt, ',')) FILTER (point <> comma), false) AS doubtful_commas,
    coalesce(bool_or(contains(spelt, '.')) FILTER (point <> comma), false) AS doubtful_points,
    coalesce(bool_and(least(abs(point), abs(comma)) % 1 = 0) FILTER (point <> comma), false) AS whole_either_way
FROM {{ odd_numbers }}
