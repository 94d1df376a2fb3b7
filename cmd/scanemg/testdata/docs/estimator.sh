scanemg simulate --out scan.csv
scanemg simulate --band 5:5000 --corridor -1:1 --out rig.csv
