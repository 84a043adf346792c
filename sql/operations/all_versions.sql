-- One row for each record, and for each earlier version of one.
FROM {{ current }}
UNION ALL BY NAME
FROM {{ replaced }}
