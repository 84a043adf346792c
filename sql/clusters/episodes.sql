-- One row for each of a condition's merged episodes, as a case of a line list.
SELECT
    episodes.start_date AS onset_date,
    episodes.condition,
    episodes.person_id,
    episodes.episode_order,
    persons.area,
    persons.sex
FROM {{ snapshot.episode_order }} AS episodes
LEFT JOIN {{ snapshot.persons }} AS persons USING (person_id)
WHERE episodes.condition = {{ condition }}
ORDER BY ALL
