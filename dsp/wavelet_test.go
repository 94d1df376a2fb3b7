package dsp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestWaveletsMatchPyWavelets(t *testing.T) {
	for _, c := range []struct {
		name    string
		levels  int
		wavedec []float64 // probes of all bands, end to end
		packets []float64 // coefficient 20 of each packet of level 2
	}{
		{
			"haar", 3,
			[]float64{1.875627178, -0.9417887874, 0.5628397102, 0.7585131436, 0},
			[]float64{1.743182385, -0.1489148926, 1.453830156, -0.1266434181},
		},
		{
			"db4", 3,
			[]float64{1.983966627, 0.1725007459, -0.0123359561, 0.550516897, -1.237229615},
			[]float64{1.295645338, -0.608557236, 1.7965291, -0.1474700888},
		},
		{
			"db20", 2,
			[]float64{-1.620508404, 1.207309306, 0.2374582491, 0.1990522364, -1.181436688},
			[]float64{0.02849121186, 0.9665589245, -1.774843633, 8.101117838e-05},
		},
		{
			"sym4", 2,
			[]float64{1.491999818, 1.660292929, -0.134365092, 0.4195825808, 1.277094317},
			[]float64{-0.3957323126, 0.9412282265, 0.4007573976, 0.08263170772},
		},
		{
			"sym6", 4,
			[]float64{2.859441861, -0.1041930165, -0.01050399158, -0.9449622299, -0.2854511388},
			[]float64{0.5635650047, -0.4040014361, -1.520913574, 0.01425562686},
		},
		{
			"sym7", 2,
			[]float64{1.201033626, 1.343950329, -0.02446172917, -0.4666214201, -0.8153018681},
			[]float64{1.280471866, -1.256045591, -0.7627452094, 0.01085674768},
		},
		{
			"sym8", 3,
			[]float64{1.863144973, -0.2117048972, 0.002852194221, 0.8412804879, -1.314687115},
			[]float64{1.440897608, -0.04764079778, 1.328134232, 0.001631992871},
		},
		{
			"sym20", 2,
			[]float64{-0.483726948, 0.5169272477, -0.0002815639135, 0.5333472691, 1.206755751},
			[]float64{2.57367612, 0.8322554254, -0.001548351635, -0.0001995705295},
		},
	} {
		wavelet := must(NewWavelet(c.name))
		near(t, c.name, probes(slices.Concat(must(wavelet.Decompose(chirp(401), c.levels))...)), c.wavedec, 1e-8)
		var got []float64
		for _, packet := range must(wavelet.Packets(chirp(401), 2)) {
			got = append(got, packet[20])
		}
		near(t, c.name+" packets", got, c.packets, 1e-8)
	}
}

func TestEveryWaveletReconstructs(t *testing.T) {
	for moments := 2; moments <= maxMoments; moments++ {
		for _, family := range []string{"db", "sym"} {
			wavelet := must(NewWavelet(fmt.Sprint(family, moments)))
			for _, n := range []int{4*moments - 2, 500, 333} {
				x := noise(n, moments)
				near(t, wavelet.name,
					wavelet.Reconstruct(nil, must(wavelet.Decompose(x, wavelet.MaxLevel(n))), n), x, 1e-9)
			}
		}
	}
}

// The expected values are from pywt.threshold, with each rule written out in NumPy.
func TestDenoiseMatchesPyWavelets(t *testing.T) {
	x := chirp(401)
	for i := range x {
		x[i] += 0.4 * math.Sin(1.7*float64(i)*float64(i))
	}
	wavelet := must(NewWavelet("sym6"))
	for rule, want := range map[Shrinkage][]float64{
		Universal: {0.8182646122, 0.09605894145, 0.2771951499, 0.2181858108, 0.6940542587},
		SURE:      {0.8487606343, -0.2267803839, -0.06209859635, 0.05414135879, 0.8422037358},
		HeurSURE:  {0.8184358136, 0.09605894145, 0.2771950719, 0.2185165898, 0.6928940796},
	} {
		near(t, string(rule), probes(must(wavelet.Denoise(nil, x, 4, rule))), want, 1e-8)
		near(t, "silence", must(wavelet.Denoise(nil, make([]float64, 200), 4, rule)), make([]float64, 200), 0)
	}
}

func TestWaveletErrors(t *testing.T) {
	for _, name := range []string{"", "db", "db0", "db21", "sym1", "coif2"} {
		if _, err := NewWavelet(name); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
	wavelet := must(NewWavelet("sym6"))
	_, err := wavelet.Decompose(chirp(100), 8)
	if short, ok := errors.AsType[*ShortError](err); !ok || short.Need != 2816 {
		t.Errorf("a short signal gave %v", err)
	}
	if _, err := wavelet.Denoise(nil, chirp(100), 2, "minimax"); err == nil {
		t.Error("an unknown rule was accepted")
	}
}
