-- A condition's merged episodes as a line list.
SELECT episode_order.start_date AS onset_date, episode_order.condition, episode_order.person_id,
    episode_order.episode_order, persons.area, persons.sex
FROM {{ snapshot.episode_order }} AS episode_order
LEFT JOIN {{ snapshot.persons }} AS persons USING (person_id)
WHERE episode_order.condition = {{ condition }}
ORDER BY ALL
