-- One row for each area that the site lists, or that has a border in the test's neighbours.
WITH bordering AS (
    SELECT unnest({{ bordering }}::VARCHAR[]) AS area
)

SELECT * FROM {{ snapshot.areas }}
UNION ALL BY NAME
SELECT area FROM bordering ANTI JOIN {{ snapshot.areas }} AS listed USING (area)
