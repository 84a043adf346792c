-- The eight kinds of record, the rows that they replaced, and the loads that brought them.
-- Keys are kept by the loader rather than by constraints, whose indexes would have to fit in memory.

CREATE TABLE loads (
    load_id INTEGER PRIMARY KEY,
    loaded_at TIMESTAMP NOT NULL,
    kind VARCHAR NOT NULL,
    feed VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    rows_read BIGINT NOT NULL,
    rows_added BIGINT NOT NULL,
    rows_replaced BIGINT NOT NULL,
    rows_removed BIGINT NOT NULL,
    rows_unchanged BIGINT NOT NULL DEFAULT 0,
    rows_skipped BIGINT NOT NULL DEFAULT 0,
    undoes INTEGER,
    receipt VARCHAR
);
COMMENT ON TABLE loads IS 'One row for each file loaded, and for each load undone.';
COMMENT ON COLUMN loads.load_id IS 'Counts up from 1, in the order of loading.';
COMMENT ON COLUMN loads.loaded_at IS 'When, in UTC.';
COMMENT ON COLUMN loads.kind IS 'The table that was loaded.';
COMMENT ON COLUMN loads.feed IS 'The stream of files that this one belongs to; by default, the kind.';
COMMENT ON COLUMN loads.source IS 'The name of the file.';
COMMENT ON COLUMN loads.rows_read IS 'Records in the file.';
COMMENT ON COLUMN loads.rows_added IS 'Records that were new.';
COMMENT ON COLUMN loads.rows_replaced IS 'Records that corrected an earlier one.';
COMMENT ON COLUMN loads.rows_removed IS 'Earlier records that the file withdrew.';
COMMENT ON COLUMN loads.rows_unchanged IS 'Records that were already stored, just so.';
COMMENT ON COLUMN loads.rows_skipped IS 'Bad records that were set aside.';
COMMENT ON COLUMN loads.undoes IS 'The load that this one undid; blank for a file.';
COMMENT ON COLUMN loads.receipt IS 'Which file of the inbox this was, so that an interrupted night does not load it again.';

CREATE TABLE conditions (condition_key VARCHAR PRIMARY KEY, condition VARCHAR NOT NULL);
COMMENT ON TABLE conditions IS 'One row for each condition ever loaded.';
COMMENT ON COLUMN conditions.condition_key IS 'The name in lower case without outer spaces, by which spellings match.';
COMMENT ON COLUMN conditions.condition IS 'The first spelling seen, which every record carries.';

CREATE TABLE cases (
    condition VARCHAR NOT NULL,
    onset_date DATE NOT NULL,
    case_id VARCHAR,
    person_id VARCHAR,
    report_date DATE,
    area VARCHAR,
    x DOUBLE,
    y DOUBLE,
    longitude DOUBLE,
    latitude DOUBLE,
    sex VARCHAR,
    age DOUBLE,
    age_group VARCHAR,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE cases IS 'The line list: one row for each case of a condition.';
COMMENT ON COLUMN cases.onset_date IS 'The day on which the case is counted.';
COMMENT ON COLUMN cases.case_id IS 'With the condition, the key by which a later row replaces this one.';
COMMENT ON COLUMN cases.report_date IS 'The day from which a night knows the case; if blank, its onset.';
COMMENT ON COLUMN cases.age IS 'Age in years.';

CREATE TABLE persons (
    person_id VARCHAR NOT NULL,
    follow_up_start DATE NOT NULL,
    follow_up_end DATE,
    birth_date DATE,
    sex VARCHAR,
    area VARCHAR,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE persons IS 'One row for each person who is followed for episodes.';
COMMENT ON COLUMN persons.follow_up_start IS 'Entry. Time at risk begins after this day.';
COMMENT ON COLUMN persons.follow_up_end IS 'Exit. Blank while the person is still followed.';
COMMENT ON COLUMN persons.birth_date IS 'Date of birth.';

CREATE TABLE episodes (
    person_id VARCHAR NOT NULL,
    condition VARCHAR NOT NULL,
    start_date DATE NOT NULL,
    end_date DATE,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE episodes IS 'One row for each episode as recorded. The view episode_order merges and numbers them.';
COMMENT ON COLUMN episodes.start_date IS 'The first day of the episode.';
COMMENT ON COLUMN episodes.end_date IS 'The last day of the episode. Blank while it is not over.';

CREATE TABLE exposures (
    person_id VARCHAR NOT NULL,
    exposure VARCHAR NOT NULL,
    start_date DATE NOT NULL,
    end_date DATE,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE exposures IS 'One row for each span in which a person had an exposure.';
COMMENT ON COLUMN exposures.exposure IS 'What the person was exposed to.';
COMMENT ON COLUMN exposures.start_date IS 'The exposure covers the days after this one.';
COMMENT ON COLUMN exposures.end_date IS 'The last day covered. Blank while the person is still exposed.';

CREATE TABLE counts (
    condition VARCHAR NOT NULL,
    area VARCHAR,
    period VARCHAR NOT NULL,
    period_start DATE NOT NULL,
    period_end DATE NOT NULL,
    observed BIGINT,
    expected DOUBLE,
    absent_is_zero BOOLEAN NOT NULL DEFAULT false,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE counts IS 'Tallies: one row for each condition, area and period.';
COMMENT ON COLUMN counts.period IS 'day, week, 4-weeks, month or year.';
COMMENT ON COLUMN counts.period_start IS 'The first day of the period.';
COMMENT ON COLUMN counts.period_end IS 'The last day of the period.';
COMMENT ON COLUMN counts.observed IS 'Cases in the period. Blank is unknown.';
COMMENT ON COLUMN counts.expected IS 'Cases expected, where the file supplies them.';
COMMENT ON COLUMN counts.absent_is_zero IS 'Whether the file leaves out periods with no case.';

CREATE TABLE populations (
    area VARCHAR NOT NULL,
    year INTEGER NOT NULL,
    sex VARCHAR,
    age_group VARCHAR,
    population DOUBLE NOT NULL,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE populations IS 'Residents by area and year, and by sex and age group where known.';
COMMENT ON COLUMN populations.year IS 'The figure holds from this year until a later one is given.';
COMMENT ON COLUMN populations.population IS 'Residents.';

CREATE TABLE areas (
    area VARCHAR NOT NULL,
    name VARCHAR,
    x DOUBLE,
    y DOUBLE,
    longitude DOUBLE,
    latitude DOUBLE,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE areas IS 'One row for each area, with its centre. A line list has zeros for an area with no case.';
COMMENT ON COLUMN areas.name IS 'The name that bulletins show for the code.';

CREATE TABLE neighbours (
    area VARCHAR NOT NULL,
    neighbour VARCHAR NOT NULL,
    feed VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);
COMMENT ON TABLE neighbours IS 'One row for each pair of areas that share a border.';
COMMENT ON COLUMN neighbours.neighbour IS 'The code of the other area.';

{% set shared_columns = {
    "condition": "The disease or event, in the site's one spelling.",
    "person_id": "The person's code.",
    "area": "The area's code, as text.",
    "sex": "Sex, as the file gave it.",
    "age_group": "Age group, as the file gave it.",
    "x": "Easting, in any planar unit.",
    "y": "Northing, in the unit of x.",
    "longitude": "Degrees east.",
    "latitude": "Degrees north.",
    "feed": "The stream of files that the row came in.",
    "load_id": "The load that brought the row.",
} %}
{% set columns_of = {
    "cases": "condition person_id area sex age_group x y longitude latitude",
    "persons": "person_id area sex",
    "episodes": "person_id condition",
    "exposures": "person_id",
    "counts": "condition area",
    "populations": "area sex age_group",
    "areas": "area x y longitude latitude",
    "neighbours": "area",
} %}

CREATE SCHEMA replaced;

{% for kind, columns in columns_of.items() %}
{% for column in columns.split() + ["feed", "load_id"] %}
COMMENT ON COLUMN {{ kind | name }}.{{ column | name }} IS {{ shared_columns[column] }};
{% endfor %}

CREATE TABLE replaced.{{ kind | name }} AS
SELECT *, NULL::INTEGER AS replaced_by, NULL::TIMESTAMP AS replaced_at FROM {{ kind | name }};
COMMENT ON TABLE replaced.{{ kind | name }} IS {{ "Rows of " ~ kind ~ " that a later load replaced or withdrew." }};
COMMENT ON COLUMN replaced.{{ kind | name }}.replaced_by IS 'The load that replaced or withdrew the row.';
COMMENT ON COLUMN replaced.{{ kind | name }}.replaced_at IS 'When, in UTC.';
{% endfor %}
