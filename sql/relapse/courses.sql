-- The merged episodes, and the spans in which the exposure has its effect. Induction runs from the
-- start of a whole course, so that a repeat prescription does not wait for it again.
CREATE TEMP TABLE study_episodes AS
SELECT person_id AS person, CAST(episode_order AS INTEGER) AS episode_order, start_date, end_date, next_start
FROM episode_order;

CREATE TEMP TABLE study_effects AS
SELECT
    person_id AS person,
    start_date + {{ study.induction_days }} AS start_date,
    end_date + {{ study.carryover_days }} AS end_date
FROM exposure_courses
WHERE end_date IS NULL OR end_date + {{ study.carryover_days }} > start_date + {{ study.induction_days }};
