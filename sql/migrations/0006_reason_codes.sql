-- A signal's reason gains a code, so that nothing need read its words. Stored rows get theirs from their English.

ALTER TABLE signals ADD COLUMN reason_code VARCHAR;
COMMENT ON COLUMN signals.reason_code IS 'The reason as a code, for programs. Of a reason in several parts, the first part''s.';

UPDATE signals
SET reason_code = CASE
    -- A cluster's reason names areas, which may be called anything.
    WHEN method = 'kulldorff' AND level IN ('alert', 'action') THEN 'cluster_found'
    WHEN reason LIKE 'No records cover%' THEN 'cluster_no_records'
    WHEN reason LIKE '% replicates are too few%' THEN 'cluster_too_few_replicates'
    WHEN reason LIKE 'No recent case has%' THEN 'cluster_no_recent_place'
    WHEN reason LIKE 'The period''s counts are unknown%' THEN 'cluster_counts_unknown'
    WHEN reason LIKE 'Too few cases%' THEN 'cluster_too_few_cases'
    WHEN reason LIKE 'There are more than % circles%' THEN 'cluster_too_many_circles'
    WHEN reason LIKE 'There are more than % cases%' THEN 'cluster_too_many_cases'
    WHEN reason LIKE 'All cases are on one day%' THEN 'cluster_one_day'
    WHEN reason LIKE 'All cases are at one point%' THEN 'cluster_one_point'
    WHEN reason LIKE 'All cases are in the last%' THEN 'cluster_no_earlier_cases'
    WHEN reason LIKE 'Every area has blank%' THEN 'cluster_every_area_has_gaps'
    WHEN regexp_matches(reason, '^Left out [^.]* with no coordinates') THEN 'cluster_left_out_unplaced'
    WHEN regexp_matches(reason, '^Left out [^.]* with blank or absent') THEN 'cluster_left_out_gaps'
    WHEN reason LIKE 'An earlier cluster%' THEN 'cluster_has_passed'

    WHEN reason LIKE 'held back%' THEN 'held_back'
    WHEN reason LIKE 'the count for this period is unknown%' THEN 'count_unknown'
    WHEN reason LIKE 'counts by % do not add up%' THEN 'periods_do_not_fit'
    WHEN reason LIKE 'the total leaves out%' THEN 'partial_total'

    WHEN reason LIKE 'the second period in a row%' THEN 'texas_second_in_band'
    WHEN reason LIKE 'part of the window is unknown%' THEN 'scan_window_incomplete'
    WHEN reason LIKE 'the window''s excess%' THEN 'scan_excess_is_earlier'
    WHEN reason LIKE 'needs the % periods before%' THEN 'ears_needs_history'
    WHEN reason LIKE 'needs periods shorter%' THEN 'farrington_yearly'
    WHEN reason LIKE 'the window is longer%' THEN 'farrington_window_too_long'
    WHEN reason LIKE 'no alert below%' THEN 'farrington_few_recent_cases'
    WHEN reason LIKE 'fitted to less than%' THEN 'farrington_short_history'
    -- The model, on yearly counts, says the same.
    WHEN reason LIKE 'needs % of history%' AND method = 'farrington' THEN 'farrington_needs_history'

    WHEN reason LIKE 'needs % of history%' THEN 'model_needs_history'
    WHEN reason LIKE 'level only: under % years%' THEN 'model_level_only'
    WHEN reason LIKE 'level only: under % cases%' THEN 'model_few_cases'
    WHEN reason LIKE 'season but no trend%' THEN 'model_no_trend'
    WHEN reason LIKE 'no population offset%' THEN 'model_no_population'
    WHEN reason LIKE 'history is short%' THEN 'short_history'
    WHEN reason LIKE 'no expected count was supplied%' THEN 'expected_not_supplied'
    WHEN reason LIKE 'the trailing baseline%' THEN 'trailing_needs_history'
    WHEN reason LIKE 'the seasonal baseline%' THEN 'seasonal_needs_history'
    WHEN reason LIKE 'the standardised baseline%' THEN 'standardised_needs_population'
    WHEN reason LIKE 'the person_time baseline%' THEN 'person_time_needs_persons'
    ELSE 'other'
END
WHERE reason IS NOT NULL;
