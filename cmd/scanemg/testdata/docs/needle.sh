cp "$stored"/needle/* .
cp healthy-001.hea new.hea
cp healthy-001.hea emg_healthy.hea
scanemg convert healthy-001.hea --out N2001C01BB51.npy
