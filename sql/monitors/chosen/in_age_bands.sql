-- One row for each case, with its age's band as its age group. One with no age keeps its own group, if that is a band.
SELECT * REPLACE (coalesce({{ band }}, if(list_contains({{ labels }}, age_group), age_group, NULL)) AS age_group)
FROM {{ snapshot.cases }}
