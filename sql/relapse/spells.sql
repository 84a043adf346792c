-- One row for each spell that the study counts. Rates take exposure day by day, and risks on a spell's first day.
CREATE TEMP TABLE study_spells AS
WITH pieces AS MATERIALIZED (
    SELECT person_id AS person, CAST(episode_order AS INTEGER) AS episode_order, risk_start, days, event, exposed, spell_days
    FROM exposure_time
    {% if study.max_order is not none %}
    WHERE episode_order <= {{ study.max_order }}
    {% endif %}
),

-- Most spells are in one piece, and gathering those as well would be the slowest step of a large study.
spells AS (
    SELECT
        person,
        episode_order,
        risk_start,
        days,
        if(exposed, days, 0) AS exposed_days,
        event,
        event AND exposed AS exposed_event,
        exposed AS starts_exposed
    FROM pieces
    WHERE days = spell_days

    UNION ALL

    SELECT
        person,
        episode_order,
        min(risk_start),
        any_value(spell_days),
        CAST(sum(if(exposed, days, 0)) AS BIGINT),
        bool_or(event),
        bool_or(event AND exposed),
        arg_min(exposed, risk_start)
    FROM pieces
    WHERE days < spell_days
    GROUP BY person, episode_order
)

SELECT spells.*, stratum, if(event, date_diff('day', start_date, end_date), NULL) AS episode_length
FROM spells
JOIN study_persons USING (person)
LEFT JOIN study_episodes USING (person, episode_order);
