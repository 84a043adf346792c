-- One row for each entry that is kept. One that cannot be tested, since it cannot be read, stays to be reported.
WITH chosen AS (
    SELECT _entry
    FROM {{ values }}
    WHERE {{ kept }}
        OR _wrong_width IS NOT NULL
    {% for field in read_fields %}
        OR {{ ("_unread_" ~ field) | name }} IS NOT NULL
    {% endfor %}
)

SELECT *
FROM {{ cells }}
SEMI JOIN chosen USING (_entry)
ORDER BY _entry
