scanemg simulate --out scan.csv
