-- One row for each key among the entries.
SELECT DISTINCT {{ key | map("name") | join(", ") | sql }}
FROM {{ entries }}
