INSERT INTO intake_spellings SELECT condition_key, condition FROM conditions
