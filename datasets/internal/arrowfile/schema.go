package arrowfile

import (
	"bytes"
	"encoding/binary"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/ipc"
)

// EncodeSchema returns a schema as the message that starts an Arrow stream.
func EncodeSchema(schema *arrow.Schema) ([]byte, error) {
	var stream bytes.Buffer
	err := ipc.NewWriter(&stream, ipc.WithSchema(schema)).Close()
	return bytes.TrimSuffix(stream.Bytes(), []byte(endOfStream)), err
}

// DecodeSchema reads such a message, after the checks that a footer gets.
func DecodeSchema(message []byte) (_ *arrow.Schema, err error) {
	defer catch(&err)
	message = bytes.TrimPrefix(message, []byte(endOfStream[:4])) // the continuation marker
	length := int(binary.LittleEndian.Uint32(message))
	header := root(message[4:len(message):len(message)][:min(length, len(message)-4)])
	if header.field(messageBodyLength) != 0 && header.GetInt64(header.Pos+header.field(messageBodyLength)) != 0 {
		return nil, errDamaged("its schema has a body")
	}
	checkSchema(header.child(messageHeader), len(message))
	// Some programs give a length that is not the message's.
	stream := append(binary.LittleEndian.AppendUint32([]byte(endOfStream[:4]), uint32(len(header.Bytes))),
		header.Bytes...)
	reader, err := ipc.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, errDamaged(err.Error())
	}
	defer reader.Release()
	return reader.Schema(), nil
}
