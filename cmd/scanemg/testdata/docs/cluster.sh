# The stand-in for Slurm of the command's own tests, which runs the queue whenever it is asked about it.
mkdir mock queue
awk '/^-- .* --$/ { file = $2; next } file ~ /^mock\// { print >file }' "$repo/cmd/scanemg/testdata/script/slurm.txtar"
chmod +x mock/*
export PATH=$PWD/mock:$PATH WORK=$PWD WORK_AT_SQUEUE=1
scanemg synth needle --subjects 1 --duration 1 --out .
for copy in 1 2 3 4 5 6; do tail -n 3 manifest.csv >last.csv; cat last.csv >>manifest.csv; done
