# Stand-ins for the tables that the page makes in Python. TestPythonInTheDocs runs the page with the real ones.
scanemg generate --units 300 --features profile --out train.parquet
scanemg generate --units 100 --features profile --seed 2 --out test.parquet
