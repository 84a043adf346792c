-- One row, if a count other than 0 has a dash for its flag.
SELECT true
FROM {{ raw }}
WHERE trim(c{{ flag }}) IN ('-', '–', '—') AND regexp_matches(c{{ observed }}, '[1-9]')
LIMIT 1
