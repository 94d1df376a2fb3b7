// Package parquetfile reads and writes Parquet files through parquet-go.
package parquetfile

import _ "github.com/parquet-go/parquet-go"

// Magic starts and ends a Parquet file.
const Magic = "PAR1"
