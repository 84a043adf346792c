-- One row for each series and period of a confirmed outbreak.
-- An outbreak in an area is also in the total, and one in the total is in every area.
SELECT DISTINCT series.condition, series.area, periods.period_start
FROM {{ snapshot.confirmed_outbreaks }} AS outbreak
JOIN {{ periods }} AS periods
    ON period_end >= outbreak.first_day AND period_start <= outbreak.last_day AND is_on_timeline
JOIN (SELECT DISTINCT condition, area FROM {{ series }}) AS series
    ON series.condition = outbreak.condition
    AND (series.area IN (outbreak.area, 'all') OR outbreak.area = 'all')
