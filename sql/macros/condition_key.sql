-- What all spellings of a condition have in common: lower case, with single spaces and none outside.
CREATE OR REPLACE MACRO condition_key(name) AS
lower(nfc_normalize(trim(regexp_replace(name, '[\s\p{Z}]+', ' ', 'g'))))
