CREATE OR REPLACE TEMP TABLE {{ ("intake_dates_" ~ field) | name }} AS FROM intake_batch
