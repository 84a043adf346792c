{# Whether people belong in a stratum. Both have sex, age_group, youngest and older; a blank in the stratum is anybody. #}
{% macro fits_sex(people, stratum) %}
({{ stratum | name }}.sex IS NULL OR lower({{ stratum | name }}.sex) = lower({{ people | name }}.sex))
{% endmacro %}

{% macro fits_age_group(people, stratum) %}
{% set people, stratum = people | name, stratum | name %}
(
    {{ stratum }}.age_group IS NULL
    OR {{ stratum }}.age_group = {{ people }}.age_group
    OR ({{ stratum }}.youngest <= {{ people }}.youngest AND {{ people }}.older <= {{ stratum }}.older)
)
{% endmacro %}

{% macro fits_age(people, stratum) %}
({{ stratum | name }}.youngest <= {{ people | name }}.age AND {{ people | name }}.age < {{ stratum | name }}.older)
{% endmacro %}
