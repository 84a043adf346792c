-- Add a monitor's signals to the night's.
INSERT INTO night_signals BY NAME SELECT * FROM monitor_signals
