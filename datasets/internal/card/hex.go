package card

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
)

// hexPadding may stand between the pairs of digits. It includes the bytes of a UTF-8 mark.
const hexPadding = " \t\r\n,;:-\xef\xbb\xbf"

func isHexadecimal(head []byte) bool {
	for _, c := range head {
		if hexDigit(c) < 0 && c|0x20 != 'x' && strings.IndexByte(hexPadding, c) < 0 {
			return false
		}
	}
	return bytes.ContainsAny(head, "0123456789")
}

func hexDigit(c byte) int {
	if c >= 'A' && c <= 'F' {
		c |= 0x20
	}
	return strings.IndexByte("0123456789abcdef", c)
}

// A hexReader turns text such as "0A1F", "0a 1f" or "0xA, 0x1F" into bytes.
type hexReader struct {
	in    *bufio.Reader
	lines int
}

func (h *hexReader) Read(p []byte) (n int, err error) {
	// It waits for input only while it has nothing to give.
	for n < len(p) && (n == 0 || h.in.Buffered() > 3) {
		p[n], err = h.next()
		if err != nil {
			break
		}
		n++
	}
	return n, err
}

func (h *hexReader) next() (byte, error) {
	value, digits := 0, 0
	for digits < 2 {
		c, err := h.in.ReadByte()
		if c == '\n' {
			h.lines++
		}
		switch digit := hexDigit(c); {
		case err != nil:
			return 0, err
		case digit >= 0:
			value, digits = value<<4|digit, digits+1
		case c|0x20 == 'x' && digits == 1 && value == 0:
			digits = 0
		case strings.IndexByte(hexPadding, c) < 0:
			return 0, fmt.Errorf("line %d: %q is not a hexadecimal digit", h.lines+1, c)
		case digits == 1:
			return byte(value), nil
		}
	}
	return byte(value), nil
}
