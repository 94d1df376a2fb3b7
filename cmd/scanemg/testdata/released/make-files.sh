# How commit 0c88e3d made the folder files, from inside it. Those files are never made again.
# annotated.edf, counted.csv, own.toml and variables.mat are inputs that it read, and did not make.
scanemg simulate --out scan.npy
scanemg generate --units 40 --out rich.arrow
scanemg generate --units 200 --features profile --out twenty.csv
scanemg generate --units 4000 --seed 2 --out train.arrow
scanemg train train.arrow --hidden 16 --epochs 30 --test-units 200 --out rich.model
scanemg generate --units 4000 --features profile --seed 2 --out train.arrow
scanemg train train.arrow --hidden 16 --epochs 30 --known v0 --targets n0,density --test-units 200 --out twenty.model
scanemg sweep --vary n0=1,9,17 --repeats 6 --shard 0/2 --out shards
scanemg sweep --vary n0=1,9,17 --repeats 6 --shard 1/2 --out shards
scanemg synth surface --subjects 3 --trials 1 --duration 1 --rate 1000 --unit-fibres 20 --out surface
scanemg synth needle --subjects 2 --duration 0.6 --rate 10000 --band 5:4000 --severity 1 --out needle
scanemg synth bursts --subjects 1 --duration 8 --rate 500 --hum 100 --out bursts
for recipe in surface surface-svm force-levels needle needle-eemd; do scanemg recipe $recipe >$recipe.toml; done
for recipe in surface surface-svm force-levels; do
	scanemg train surface/manifest.csv --recipe $recipe --out $recipe.model
done
scanemg train needle/manifest.csv --recipe needle --out needle.model
scanemg extract surface/manifest.csv --recipe surface --out surface.arrow
rm train.arrow */report.html */*.truth.json */synth.json
