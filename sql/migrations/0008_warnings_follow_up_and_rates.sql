-- A load's warnings; gaps in follow-up and dates of death; and the kind reference_rates.

ALTER TABLE loads ADD COLUMN warnings VARCHAR[];
ALTER TABLE loads ADD COLUMN warning_codes VARCHAR;
COMMENT ON COLUMN loads.warnings IS 'What was in doubt, as the person loading was told. Blank if nothing was.';
COMMENT ON COLUMN loads.warning_codes IS 'The warnings for the bulletin, which quote no record: codes and values, as JSON.';

-- A file's own column may have been kept as text under a name that is now ours. People's SQL may name death_date, so it
-- stays where it is: as dates if that loses nothing, and otherwise as text.
{% set tables = [table("persons"), table("persons", "replaced")] %}
{% set present = tables[0].columns() %}
{% set deaths = namespace(are_dates=true) %}
{% for persons in tables if "death_date" in present %}
    {% if select("store/not_iso_dates", table=persons, column="death_date").count() %}
        {% set deaths.are_dates = false %}
    {% endif %}
{% endfor %}

{% for persons in tables %}
    {% if "follow_up_gaps" in present %}
ALTER TABLE {{ persons }} RENAME COLUMN follow_up_gaps TO follow_up_gaps_in_file;
    {% endif %}
ALTER TABLE {{ persons }} ADD COLUMN follow_up_gaps STRUCT(left_on DATE, returned_on DATE)[];
    {% if "death_date" not in present %}
ALTER TABLE {{ persons }} ADD COLUMN death_date DATE;
    {% elif deaths.are_dates %}
ALTER TABLE {{ persons }} ALTER COLUMN death_date TYPE DATE;
    {% endif %}
{% endfor %}
COMMENT ON COLUMN persons.follow_up_gaps IS 'Breaks in follow-up: the days after left_on, up to and including returned_on, are not observed. Blank if there is none.';
COMMENT ON COLUMN persons.death_date IS 'Date of death. Follow-up is cut at it when the person is loaded.';

CREATE TABLE reference_rates (
    condition VARCHAR NOT NULL,
    sex VARCHAR,
    age_group VARCHAR,
    rate DOUBLE NOT NULL,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE reference_rates IS 'The rates of a reference population, such as the nation: one row for each condition, sex and age group.';
COMMENT ON COLUMN reference_rates.condition IS 'The disease or event, in the site''s one spelling.';
COMMENT ON COLUMN reference_rates.sex IS 'Sex, as the file gave it. Blank for all.';
COMMENT ON COLUMN reference_rates.age_group IS 'Age group, as the file gave it. Blank for all.';
COMMENT ON COLUMN reference_rates.rate IS 'Cases a year for each 100,000 residents.';
COMMENT ON COLUMN reference_rates.feed IS 'The stream of files that the row came in.';
COMMENT ON COLUMN reference_rates.load_id IS 'The load that brought the row.';

CREATE TABLE replaced.reference_rates AS
SELECT *, NULL::INTEGER AS replaced_by, NULL::TIMESTAMP AS replaced_at FROM reference_rates;
COMMENT ON TABLE replaced.reference_rates IS 'Rows of reference_rates that a later load replaced or withdrew.';
COMMENT ON COLUMN replaced.reference_rates.replaced_by IS 'The load that replaced or withdrew the row.';
COMMENT ON COLUMN replaced.reference_rates.replaced_at IS 'When, in UTC.';
