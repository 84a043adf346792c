-- One row for each unbroken piece of a spell that the study counts, in which exposure did not change.
SELECT
    person_id,
    CAST(episode_order AS INTEGER) AS episode_order,
    risk_start,
    days,
    event,
    exposed,
    spell_days
FROM {{ snapshot.exposure_time }}
{% if max_order is not none %}
WHERE episode_order <= {{ max_order }}
{% endif %}
