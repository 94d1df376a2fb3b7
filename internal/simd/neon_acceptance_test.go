//go:build acceptance

package simd

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestNEONWordsAreWhatTheirCommentsSay(t *testing.T) {
	const disassembler = "aarch64-linux-gnu-objdump"
	if _, err := exec.LookPath(disassembler); err != nil && os.Getenv("CI") == "" {
		t.Skip("it needs binutils for arm64")
	}
	var code []byte
	var comments []string
	files, _ := filepath.Glob("*_arm64.s")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(`WORD \$0x(\w+)(.*)`).FindAllStringSubmatch(string(text), -1) {
			word, _ := strconv.ParseUint(match[1], 16, 32)
			code = binary.LittleEndian.AppendUint32(code, uint32(word))
			comments = append(comments, strings.TrimPrefix(match[2], " // "))
		}
	}
	path := filepath.Join(t.TempDir(), "words")
	if err := os.WriteFile(path, code, 0o666); err != nil {
		t.Fatal(err)
	}
	listing, err := exec.Command(disassembler, "-D", "-b", "binary", "-m", "aarch64", path).Output()
	decoded := regexp.MustCompile(`(?m)^ *\w+:\t\w{8} \t(.*)`).FindAllStringSubmatch(string(listing), -1)
	if err != nil || len(decoded) != len(comments) || len(comments) == 0 {
		t.Fatalf("%d words gave %d instructions: %v", len(comments), len(decoded), err)
	}
	for i, comment := range comments {
		if got := strings.Join(strings.Fields(decoded[i][1]), " "); got != comment {
			t.Errorf("the word for %q is %q", comment, got)
		}
	}
	t.Logf("%d words", len(comments))
}
