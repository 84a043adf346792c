-- Counts may come by stratum, as ranges, and as running totals.
{% set added = {
    "stratified_by": "VARCHAR",
    "is_remainder": "BOOLEAN",
    "at_least": "BIGINT",
    "at_most": "BIGINT",
    "cumulative_observed": "BIGINT",
} %}
{% set present = table("counts").columns() %}

{% for schema in ("main", "replaced") %}
{# A file may have brought these two already, as text. #}
ALTER TABLE {{ schema | name }}.counts ADD COLUMN IF NOT EXISTS sex VARCHAR;
ALTER TABLE {{ schema | name }}.counts ADD COLUMN IF NOT EXISTS age_group VARCHAR;
{% for column, type in added.items() %}
{# A file's own column of that name is renamed, as loading now would name it. #}
{% if column in present %}
{% set free = [column ~ "_in_file", column ~ "_in_file_2"] | reject("in", present) | first %}
ALTER TABLE {{ schema | name }}.counts RENAME COLUMN {{ column | name }} TO {{ free | name }};
{% endif %}
ALTER TABLE {{ schema | name }}.counts ADD COLUMN {{ column | name }} {{ type | sql }};
{% endfor %}
{% endfor %}

COMMENT ON TABLE counts IS 'Tallies: one row for each condition, area, period and stratum. A period''s rows add up.';
COMMENT ON COLUMN counts.stratified_by IS 'The columns that tell the rows of one area and period apart, such as age_group,sex.';
COMMENT ON COLUMN counts.is_remainder IS 'True for what a supplied total holds beyond its known strata.';
COMMENT ON COLUMN counts.at_least IS 'The lower bound of a count that is given as a range, such as 1-9; 0 for one that is withheld.';
COMMENT ON COLUMN counts.at_most IS 'Its upper bound, if it has one.';
COMMENT ON COLUMN counts.cumulative_observed IS 'The running total that the count was worked out from, if the file gave one.';
COMMENT ON COLUMN counts.sex IS 'The stratum''s sex. Blank is unknown, or both.';
COMMENT ON COLUMN counts.age_group IS 'The stratum''s age group. Blank is unknown, or all ages.';
