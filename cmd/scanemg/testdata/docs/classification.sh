# Stored samples stand in for an armband of eight channels.
cp "$stored"/needle/*-001.dat .
printf '%s\n' file,label healthy-001.dat,open myopathy-001.dat,fist >armband.csv
scanemg train armband.csv --format int16le:8 --rate 200 --recipe force-levels --out hand.model
acquire() { cat healthy-001.dat; }
