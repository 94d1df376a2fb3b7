awk 'BEGIN { print "EXG1,EXG2,EXG3"; for (i = 0; i < 200; i++) print sin(i) "," cos(i) "," sin(2 * i) }' >three.csv
scanemg convert three.csv --rate 200 --unit uV --out session.edf
cp "$stored/bursts/bursts-001.dat" armband.dat
cp "$fixtures/matrix.mat" . # one peak, in a bare matrix of 60 samples by 8 positions
