-- One row for each record at 0, 0, if that is what a geocoder writes for an address that it cannot find.
-- On the Earth it is open sea. On a plane it may be a true place, unless all the others lie together, far from it.
SELECT *
FROM {{ records }}
WHERE (longitude = 0 AND latitude = 0) OR (x = 0 AND y = 0 AND (
    SELECT count(DISTINCT (x, y)) >= {{ places }}
        AND min(x ** 2 + y ** 2) > {{ widths }} ** 2 * ((max(x) - min(x)) ** 2 + (max(y) - min(y)) ** 2)
    FROM {{ records }}
    WHERE x <> 0 OR y <> 0
))
