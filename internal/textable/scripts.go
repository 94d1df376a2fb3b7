package textable

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A script is a rough model of the text that is saved in one code page. Its figures are
// surprises, −ln(probability), so those of the characters of a word add up.
type script struct {
	codePage string
	rarity   float64 // of the code page itself
	// character gives the surprise of one that is not ASCII, between its neighbours, which may be 0.
	character func(page CodePage, before, r, after rune) float64
	// terms are likely in a recording's headings.
	terms string
}

const russianTerms = "врем канал мышц эмг емг мкв мв сила прав лев цепс сигнал част здоров"

var scripts = []script{
	{"windows-1252", 0, western, ""},
	{"windows-1251", 2, cyrillic, russianTerms},
	{"koi8-r", 5, cyrillic, russianTerms},
	{"ibm866", 5, cyrillic, russianTerms},
	{"windows-1253", 4, greek, "χρόν κανάλ κέφαλ μυς"},
	{"gbk", 2, ideographs(0xb0a1, 0xd7f9, simplified, false), "时间 通道 肌"},
	{"big5", 3, ideographs(0xa440, 0xc67e, traditional, false), "時間 通道 肌"},
	{"shift_jis", 2, ideographs(0x889f, 0x9872, kanji, true), "時間 筋 チャ"},
	{"euc-jp", 5, ideographs(0xb0a1, 0xcfd3, kanji, true), "時間 筋 チャ"},
	{"euc-kr", 2, ideographs(0xb0a1, 0xc8fe, hangul, false), "시간 채널 근"},
}

// The characters of anatomy and of measurement, in each language.
const (
	simplified = "时间通道肌电信号左右上下前后内外侧肱二三四头股直腓肠胫骨角斜方腕指屈伸桡尺掌长短大小胸背腹臂腿手足力度采样率秒毫微伏" +
		"数据标签记比目鱼竖脊拇展收正常病神经源性健康患者试验表面第一中的名称单位值"
	traditional = "時間通道肌電信號訊左右上下前後內外側肱二三四頭股直腓腸脛骨角斜方腕指屈伸橈尺掌長短大小胸背腹臂腿手足力度取樣率秒毫微伏" +
		"數據標籤記比目魚豎脊拇展收正常病神經源性健康患者試驗表面第一中的名稱單位值"
	kanji = "時間筋電図信号左右上下前後内外側腕二三四頭大腿直腓腹脛骨角僧帽手根指屈伸橈尺掌長短小胸背広足力度周波数秒母転" +
		"正常神経原性健康患者被験表面第一中名前単位値"
	hangul = "시간채널근전도신호좌우측왼오른쪽상하완이두삼사대퇴직비복경골각승모손목가락굴곡신요척장단소흉배팔다리힘초샘플링" +
		"주파수데터정병환자실험표면제일중의름위값넙갈래"
)

// impossible is the surprise of bytes that the code page does not have.
const impossible = 30

func (s script) surprise(page CodePage, word string) (total float64) {
	const knownTerm = 5
	runes := slices.Concat([]rune{0}, []rune(word), []rune{0})
	for i, r := range runes {
		switch {
		case r == utf8.RuneError || r >= utf8.RuneSelf && unicode.IsControl(r):
			total += impossible
		case r >= utf8.RuneSelf:
			total += s.character(page, runes[i-1], r, runes[i+1])
		}
	}
	lower := strings.ToLower(word)
	if slices.ContainsFunc(strings.Fields(s.terms), func(term string) bool { return strings.Contains(lower, term) }) {
		total -= knownTerm
	}
	return total
}

// latinNeighbours counts the letters of ASCII among two characters.
func latinNeighbours(before, after rune) (n float64) {
	for _, r := range []rune{before, after} {
		if r < utf8.RuneSelf && unicode.IsLetter(r) {
			n++
		}
	}
	return n
}

// western expects a few signs, and accented letters among plain ones.
func western(_ CodePage, before, r, after rune) float64 {
	surprise := 8.0
	switch {
	case strings.ContainsRune("µ°±–—‘’“”\u00a0", r) && before < utf8.RuneSelf && after < utf8.RuneSelf:
		return 1
	case strings.ContainsRune("²³", r) && latinNeighbours(0, after) == 0:
		return 2
	case strings.ContainsRune("áàâãäåæçéèêíîïñóôõöøúüß", unicode.ToLower(r)):
		surprise = 3
	}
	if latinNeighbours(before, after) == 0 {
		surprise += 3
	}
	return surprise
}

var (
	cyrillic = alphabet("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіїєёъґ")
	greek    = alphabet("αοτεινρσκπςμυληάίόέήγδωύχθφώβξζψϊ")
)

// alphabet expects some letters, which are listed from the commonest down, and no capital inside a word.
func alphabet(byFrequency string) func(CodePage, rune, rune, rune) float64 {
	letters := []rune(byFrequency)
	return func(_ CodePage, before, r, after rune) float64 {
		place := slices.Index(letters, unicode.ToLower(r))
		if place < 0 {
			return 9
		}
		surprise := 2.2 + 0.1*float64(place) + 4*latinNeighbours(before, after)
		if unicode.IsUpper(r) {
			surprise += 0.7
		}
		if unicode.IsUpper(r) && unicode.IsLower(before) {
			surprise += 3
		}
		return surprise
	}
}

// ideographs expects the characters of our field, and then those of the code page's own range of common ones.
func ideographs(first, last int, field string, hasKana bool) func(CodePage, rune, rune, rune) float64 {
	return func(page CodePage, before, r, after rune) float64 {
		code, _ := page.encoding.NewEncoder().String(string(r))
		surprise := 14.0
		switch {
		case len(code) != 2:
			surprise = 8
		case strings.ContainsRune(field, r) || strings.ContainsRune("μ°（）［］：、・ー　", r):
			return 4.5
		case hasKana && unicode.In(r, unicode.Hiragana, unicode.Katakana):
			surprise = 5
		case first <= int(code[0])<<8|int(code[1]) && int(code[0])<<8|int(code[1]) <= last:
			surprise = 9
		}
		if len(code) == 2 && code[0] >= 0xa1 && code[1] < 0xa1 && first >= 0xb0a1 {
			surprise = 14 // an extension, whose second bytes lie below the standard's
		}
		return surprise + 1.5*latinNeighbours(before, after)
	}
}
