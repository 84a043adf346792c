-- The table site_settings.
SELECT {{ week }} AS week, {{ snapshot.as_of }} AS as_of
