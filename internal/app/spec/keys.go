package spec

import (
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/quant"
)

const auto = "auto"

// key is one row of the table.
type key struct {
	name string
	// preset is the default as YAML, or empty for none.
	preset string
	doc    string
	when   condition
	binding
}

// binding reads and writes one field of a Spec.
type binding struct {
	read   func(*Spec, *yaml.Node) error
	write  func(*Spec) any
	clear  func(*Spec)
	schema schema
	// optIn leaves the key out of design.json while it has its default.
	optIn bool
}

// optIn marks a key that the first release lacks. A design that does not use it
// then stores the same spec as that release did.
func optIn(b binding) binding {
	b.optIn = true
	return b
}

func bind[T any](c codec[T], field func(*Spec) *T) binding {
	return binding{
		read: func(s *Spec, n *yaml.Node) (err error) {
			*field(s), err = c.read(n)
			return err
		},
		write:  func(s *Spec) any { return c.write(*field(s)) },
		clear:  func(s *Spec) { *field(s) = *new(T) },
		schema: c.schema,
	}
}

// condition says when a key applies: when the key on applies and has one of
// the values, or without values, when it is given. The value "" is "not given".
type condition struct {
	on     string
	values []string
	// or names a key that, if given, makes the condition hold too.
	or string
	// presetAlways lets the default stand where the condition does not hold.
	presetAlways bool
	// implies makes values[0] the default of on, where the key is given.
	implies bool
}

var (
	always       = condition{}
	forFile      = condition{on: "channel.file"}
	forWaveform  = condition{on: "channel.kind", values: []string{"pulse", "impulse", "step", ""}}
	forTimed     = condition{on: forWaveform.on, values: forWaveform.values, or: forCapture.on}
	forCapture   = condition{on: "channel.capture.samples"}
	recording    = []string{string(Lorentzian), string(Perpendicular)}
	fixedTargets = []string{string(design.Fixed)}
	wordLength   = orAuto(integer(2, quant.MaxBits))
	positive     = number(1e-30, 1e30, "")
)

// keys lists each key after those that its condition names.
var keys = []key{
	{"version", "1", "Version of the spec's format.", always,
		bind(integerOf(1), func(s *Spec) *int { return &s.Version })},
	{"name", "", "Name of the Go package, the C prefix and the Verilog module. The default comes from the file's name.", always,
		bind(identifier, func(s *Spec) *string { return &s.Name })},

	{"channel.taps", "", "The channel's response to one symbol. Complex taps are written 0.8+1.6j.", always,
		bind(taps(channel.MaxTaps), func(s *Spec) *[]complex128 { return &s.Channel.Taps })},
	{"channel.model", "", "A built-in channel.", always,
		bind(choice(Exponential, Lorentzian, Perpendicular, ProakisA, ProakisB, ProakisC), func(s *Spec) *Model { return &s.Channel.Model })},
	{"channel.decay", "0.5", "Tap n is exp(-decay*n).", condition{on: "channel.model", values: []string{string(Exponential)}},
		bind(number(0, 100, ""), func(s *Spec) *float64 { return &s.Channel.Decay })},
	{"channel.length", auto, "Length of the model in symbols. auto is 9 for exponential; a recording model drops only a negligible tail.", condition{on: "channel.model", values: append([]string{string(Exponential)}, recording...)},
		bind(orAuto(integer(1, channel.MaxTaps)), func(s *Spec) *int { return &s.Channel.Length })},
	{"channel.density", "", "Recording density: the width of a transition in symbols.", condition{on: "channel.model", values: recording},
		bind(number(0.1, 100, ""), func(s *Spec) *float64 { return &s.Channel.Density })},
	{"channel.file", "", "A file with a response, or a Touchstone file. Paths are relative to the spec.", always,
		bind(filePath, func(s *Spec) *string { return &s.Channel.File })},
	{"channel.kind", "", "What the file holds. Touchstone needs none.", forFile,
		bind(choice("taps", "pulse", "impulse", "step"), func(s *Spec) *string { return &s.Channel.Kind })},
	{"channel.symbol_rate", "", "Symbols a second, such as 10e9, 10G or 53.125 GBd.", forTimed,
		bind(rate, func(s *Spec) *float64 { return &s.Channel.SymbolRate })},
	{"channel.samples_per_symbol", "", "Rows of the file in one symbol period. For a capture it is nominal.", forTimed,
		bind(optional(number(1, 1e7, "")), func(s *Spec) *float64 { return &s.Channel.SamplesPerSymbol })},
	{"channel.column", "", "The column that holds the response or the samples, by its name or its number from 1. \"2,3\" names I and Q.", condition{on: "channel.file", or: "channel.capture.samples"},
		bind(column, func(s *Spec) *string { return &s.Channel.Column })},
	{"channel.variable", "", "The array of a .mat or .npz file, or the sheet of a workbook, where it has several.", forFile,
		optIn(bind(freeText, func(s *Spec) *string { return &s.Channel.Variable }))},
	{"channel.ports", "", "Touchstone ports: [in, out] or [in+, in-, out+, out-]. The default is detected.", condition{on: "channel.kind", values: []string{""}},
		bind(ports(), func(s *Spec) *[]int { return &s.Channel.Ports })},
	{"channel.phase", "best", "Sampling phase: best, peak, or a fraction of a symbol after the peak.", forWaveform,
		bind(phase(), func(s *Spec) *Phase { return &s.Channel.Phase })},
	{"channel.tx.amplitude", "", "Volts of the outermost level. Without it, symbols have unit power.", forWaveform,
		optIn(bind(volts, func(s *Spec) *float64 { return &s.Channel.Tx.Amplitude }))},
	{"channel.tx.near_end_amplitude", "", "The same for the aggressors at the near end. The default is amplitude.", forWaveform,
		optIn(bind(volts, func(s *Spec) *float64 { return &s.Channel.Tx.NearEndAmplitude }))},
	{"channel.tx.ffe", "", "The transmitter's taps, a symbol apart. They are scaled so that their magnitudes add to 1.", forWaveform,
		optIn(bind(ffeTaps(), func(s *Spec) *[]float64 { return &s.Channel.Tx.FFE }))},
	{"channel.tx.rise_time", "", "The time of an edge from 20% to 80%, such as 7.5ps.", forWaveform,
		optIn(bind(seconds, func(s *Spec) *float64 { return &s.Channel.Tx.RiseTime }))},
	{"channel.rx.bandwidth", "", "Corner of a fourth-order Butterworth filter: a multiple of the symbol rate, or hertz.", forWaveform,
		optIn(bind(frequency, func(s *Spec) *Frequency { return &s.Channel.Rx.Bandwidth }))},
	{"channel.rx.ctle.gain_db", "", "The CTLE's gain at DC. auto is the one of -20 to 0 dB that predicts the fewest errors.", forWaveform,
		optIn(bind(ctleGain(), func(s *Spec) **Gain { return &s.Channel.Rx.CTLE.Gain }))},
	{"channel.rx.ctle.low_gain_db", "", "The gain at DC of the CTLE's low-frequency stage. auto chooses from -6 to 0 dB.", forWaveform,
		optIn(bind(ctleGain(), func(s *Spec) **Gain { return &s.Channel.Rx.CTLE.LowGain }))},
	{"channel.rx.ctle.zero", "", "The CTLE's zero at a gain of 0 dB. The default is 0.4 of the symbol rate.", forWaveform,
		optIn(bind(frequency, func(s *Spec) *Frequency { return &s.Channel.Rx.CTLE.Zero }))},
	{"channel.rx.ctle.poles", "", "The CTLE's two poles. The default is [0.4, 1] of the symbol rate.", forWaveform,
		optIn(bind(list(frequency, 2, 2, "[0.4, 1]"), func(s *Spec) *[]Frequency { return &s.Channel.Rx.CTLE.Poles }))},
	{"channel.rx.ctle.low_frequency", "", "The pole of the CTLE's low-frequency stage. The default is 1/80 of the symbol rate.", forWaveform,
		optIn(bind(frequency, func(s *Spec) *Frequency { return &s.Channel.Rx.CTLE.LowFrequency }))},
	{"channel.far_end", "", "Files or patterns of the aggressors at the far end. They are read like channel.file.", forWaveform,
		optIn(bind(aggressors(), func(s *Spec) *[]string { return &s.Channel.FarEnd }))},
	{"channel.near_end", "", "Files or patterns of the aggressors at the near end.", forWaveform,
		optIn(bind(aggressors(), func(s *Spec) *[]string { return &s.Channel.NearEnd }))},
	{"channel.capture.samples", "", "A file of received samples.", always,
		bind(filePath, func(s *Spec) *string { return &s.Channel.Capture.Samples })},
	{"channel.capture.format", "", "How the samples are stored. Only raw files need it.", forCapture,
		bind(choice(samples.Formats()...), func(s *Spec) *string { return &s.Channel.Capture.Format })},
	{"channel.capture.header_bytes", "0", "Bytes before the first sample of a raw file.", forCapture,
		optIn(bind(integer(0, samples.MaxFileBytes), func(s *Spec) *int { return &s.Channel.Capture.HeaderBytes }))},
	{"channel.capture.variable", "", "The array or the sheet that holds the samples. \"i,q\" names two arrays as I and Q.", forCapture,
		optIn(bind(freeText, func(s *Spec) *string { return &s.Channel.Capture.Variable }))},
	{"channel.capture.symbols", "", "A file of the bits, indices or levels that were sent, a pattern such as prbs15 or ssprq, or auto to decide them from the samples.", forCapture,
		bind(filePath, func(s *Spec) *string { return &s.Channel.Capture.Symbols })},
	{"channel.capture.symbols_variable", "", "The array or the sheet that holds the symbols.", forCapture,
		optIn(bind(freeText, func(s *Spec) *string { return &s.Channel.Capture.SymbolsVariable }))},
	{"channel.capture.symbols_column", "", "The column that holds the symbols, by its name or its number from 1.", forCapture,
		optIn(bind(column, func(s *Spec) *string { return &s.Channel.Capture.SymbolsColumn }))},
	{"channel.capture.sample_rate", "", "Nominal samples a second, such as 50G. The default is the file's own. It needs channel.symbol_rate.", forCapture,
		optIn(bind(rate, func(s *Spec) *float64 { return &s.Channel.Capture.SampleRate }))},
	{"channel.capture.train", "0.5", "Share of the capture that trains the design. Errors are counted on the rest.", forCapture,
		bind(number(0.0001, 1, ""), func(s *Spec) *float64 { return &s.Channel.Capture.Train })},
	{"channel.oversampling", "1", "Samples a symbol that the equalizer sees.", always,
		bind(integerOf(1, 2), func(s *Spec) *int { return &s.Channel.Oversampling })},

	{"noise.snr_db", "", "Channel energy over noise variance, in dB.", always,
		bind(pointer(number(-60, 150, "dB")), func(s *Spec) **float64 { return &s.Noise.SNRdB })},
	{"noise.sigma", "", "Standard deviation of the noise, in the channel's units.", always,
		bind(optional(positive), func(s *Spec) *float64 { return &s.Noise.Sigma })},
	{"noise.autocorrelation", "[1]", "Shape of coloured noise, from lag 0.", always,
		bind(taps(channel.MaxTaps), func(s *Spec) *[]complex128 { return &s.Noise.Autocorrelation })},
	{"noise.jitter", "0", "Transition jitter as a fraction of a symbol.", condition{on: "channel.model", values: recording, presetAlways: true},
		bind(number(0, 0.5, ""), func(s *Spec) *float64 { return &s.Noise.Jitter })},
	{"noise.density", "", "One-sided density of white noise at the receiver's input, in V^2/GHz.", forWaveform,
		optIn(bind(optional(positive), func(s *Spec) *float64 { return &s.Noise.Density }))},
	{"noise.tx_snr_db", "", "The transmitter's symbol power over its noise power.", forWaveform,
		optIn(bind(pointer(number(0, 150, "dB")), func(s *Spec) **float64 { return &s.Noise.TxSNRdB }))},
	{"noise.sampling_jitter", "", "Rms error of the sampling time, in symbols.", forWaveform,
		optIn(bind(optional(number(0, 0.5, "UI")), func(s *Spec) *float64 { return &s.Noise.SamplingJitter }))},

	{"signal", "bpsk", "The alphabet, of unit power.", always,
		bind(withSynonym(choice(signal.All()...), "nrz", signal.BPSK), func(s *Spec) *signal.Signal { return &s.Signal })},
	{"precoding", "false", "The transmitter sends p[n] = (a[n] - p[n-1]) mod M for the data a, and the detector undoes that. For bpsk it is NRZI.", always,
		optIn(bind(boolean, func(s *Spec) *bool { return &s.Precoding }))},

	{"target.length", auto, "Taps of the target. auto is 3, or the length of target.taps, or for lossless and matched that of the channel. With a number of states it is the shortest that loses almost nothing more.", always,
		bind(orAuto(integer(1, design.MaxTargetTaps)), func(s *Spec) *int { return &s.Target.Length })},
	{"target.max_loss_db", "", "Picks the cheapest length, states and metric that lose at most this against the full-length detector, in dB.", always,
		optIn(bind(optional(number(0.001, 20, "dB")), func(s *Spec) *float64 { return &s.Target.MaxLossdB }))},
	{"target.method", "min-ber", "How the target and the equalizer are chosen.", always,
		bind(choice(design.Methods()...), func(s *Spec) *design.Method { return &s.Target.Method })},
	{"target.taps", "", "A fixed target, as taps or by name.", condition{on: "target.method", values: fixedTargets, implies: true},
		bind(targetTaps(), func(s *Spec) *[]complex128 { return &s.Target.Taps })},
	{"target.tap", "0", "Index of the tap that is held at 1.", condition{on: "target.method", values: []string{string(design.UnitTap)}},
		bind(integer(0, design.MaxTargetTaps-1), func(s *Spec) *int { return &s.Target.Tap })},
	{"target.beta", auto, "What the target adds to the channel's power spectrum. auto is the noise variance.", condition{on: "target.method", values: []string{string(design.Lossless)}},
		bind(orAuto(pointer(number(-1e30, 1e30, ""))), func(s *Spec) **float64 { return &s.Target.Beta })},

	{"equalizer.length", "21", "Taps of the equalizer.", always,
		bind(integer(1, design.MaxEqualizerTaps), func(s *Spec) *int { return &s.Equalizer.Length })},
	{"equalizer.delay", auto, "z[n] aims at the sum of target[k]*x[n-delay-k].", always,
		bind(orAuto(pointer(integer(0, channel.MaxTaps+design.MaxEqualizerTaps))), func(s *Spec) **int { return &s.Equalizer.Delay })},
	{"equalizer.criterion", "mmse", "How the equalizer of a fixed target is solved.", condition{on: "target.method", values: fixedTargets, presetAlways: true},
		bind(choice(design.MMSE, design.ZeroForcing), func(s *Spec) *design.Criterion { return &s.Equalizer.Criterion })},

	{"fixed_point.input_bits", "8", "Width of the converter's codes.", always,
		bind(integer(2, quant.MaxBits), func(s *Spec) *int { return &s.FixedPoint.InputBits })},
	{"fixed_point.input_full_scale", auto, "The sample value of the code 2^(input_bits-1).", always,
		bind(orAuto(positive), func(s *Spec) *float64 { return &s.FixedPoint.InputFullScale })},
	{"fixed_point.coefficient_bits", auto, "Width of the filter's taps.", always,
		bind(wordLength, func(s *Spec) *int { return &s.FixedPoint.CoefficientBits })},
	{"fixed_point.target_bits", auto, "Width of the target's taps.", always,
		bind(wordLength, func(s *Spec) *int { return &s.FixedPoint.TargetBits })},
	{"fixed_point.sample_bits", auto, "Width of the equalizer's output.", always,
		bind(wordLength, func(s *Spec) *int { return &s.FixedPoint.SampleBits })},
	{"fixed_point.max_loss_db", "0.05", "What all the automatic choices after the converter may cost together, in dB.", always,
		bind(number(0.0001, 10, "dB"), func(s *Spec) *float64 { return &s.FixedPoint.MaxLossdB })},

	{"detector.states", "all", "States of the trellis. With a number, the other symbols under the target come from each state's survivor.", always,
		optIn(bind(orWord("all", integer(1, design.MaxStates)), func(s *Spec) *int { return &s.Detector.States }))},
	{"detector.metric", "euclidean", "Form of the branch cost. pattern learns levels and noise that depend on the symbols. The method matched implies correlation.", always,
		bind(choice(quant.Euclidean, quant.Correlation, quant.Pattern), func(s *Spec) *quant.Metric { return &s.Detector.Metric })},
	{"detector.pattern_length", auto, "Symbols on which the level and the noise depend.", forPatterns,
		optIn(bind(orAuto(integer(1, quant.LongestPattern(2))), func(s *Spec) *int { return &s.Detector.PatternLength }))},
	{"detector.predictor_length", auto, "Earlier samples that predict the noise.", forPatterns,
		optIn(bind(orAuto(pointer(integer(0, quant.MaxPredictorLength))), func(s *Spec) **int { return &s.Detector.PredictorLength }))},
	{"detector.depth", auto, "Decision delay of the trellis, in symbols.", always,
		bind(orAuto(integer(1, quant.MaxDepth)), func(s *Spec) *int { return &s.Detector.Depth })},
	{"detector.energy_correction", "true", "Keep the energy term, which symbols of unequal energy need.", always,
		bind(boolean, func(s *Spec) *bool { return &s.Detector.EnergyCorrection })},
	{"detector.soft_bits", "0", "Width of the log-likelihood ratios, or 0 for hard decisions alone.", always,
		bind(integerOf(0, 3, 4, 5, 6, 7, 8), func(s *Spec) *int { return &s.Detector.SoftBits })},
	{"detector.priors", "false", "Take an LLR for each bit of a frame, and give extrinsic LLRs. Needs soft_bits.", always,
		optIn(bind(boolean, func(s *Spec) *bool { return &s.Detector.Priors }))},
	{"detector.coefficients", "fixed", "loadable lets every back end take a new filter and target at run time.", always,
		optIn(bind(choice(FixedCoefficients, LoadableCoefficients), func(s *Spec) *Coefficients { return &s.Detector.Coefficients }))},
	{"detector.block_length", "0", "Symbols in a block that is decided on its own, or 0 for one endless trellis.", always,
		optIn(bind(blockLength(), func(s *Spec) *int { return &s.Detector.BlockLength }))},
	{"detector.block_overlap", auto, "Symbols by which a block's search starts early.", always,
		optIn(bind(orAuto(pointer(integer(0, quant.MaxBlockLength))), func(s *Spec) **int { return &s.Detector.BlockOverlap }))},

	{"frame.head", "", "Indices of the symbols that each frame starts with.", always,
		optIn(bind(knownSymbols(), func(s *Spec) *[]int { return &s.Frame.Head }))},
	{"frame.tail", "", "Indices of the symbols that each frame ends with.", always,
		optIn(bind(knownSymbols(), func(s *Spec) *[]int { return &s.Frame.Tail }))},

	{"verilog.symbols_per_clock", "1", "Symbols that the core takes in each clock.", always,
		bind(integerOf(1, 2, 4, 8, 16, 32, 64, 128), func(s *Spec) *int { return &s.Verilog.SymbolsPerClock })},
	{"verilog.coefficients", "fixed", "loadable puts the filter and the branch table behind a write port.", always,
		bind(choice(FixedCoefficients, LoadableCoefficients), func(s *Spec) *Coefficients { return &s.Verilog.Coefficients })},
	{"verilog.framing", "false", "Give both streams tlast. Known symbols and priors turn it on.", always,
		optIn(bind(boolean, func(s *Spec) *bool { return &s.Verilog.Framing }))},
	{"verilog.bus", "port", "How a loadable core is written. apb and axi-lite have read-back and a shadow bank.", always,
		optIn(bind(choice(PortBus, APBBus, AXILiteBus), func(s *Spec) *Bus { return &s.Verilog.Bus }))},
	{"verilog.handshake", "ready", "valid leaves out tready, and with it back-pressure and the pipeline's enable.", always,
		optIn(bind(choice(ReadyHandshake, ValidHandshake), func(s *Spec) *Handshake { return &s.Verilog.Handshake }))},
	{"verilog.survivors", "registers", "auto puts long survivors in memories where that is smaller, which adds clocks of latency.", always,
		optIn(bind(choice(RegisterStorage, AutoStorage), func(s *Spec) *Storage { return &s.Verilog.Survivors }))},
	{"verilog.delays", auto, "auto puts the long delays of blocks in memories; registers never does.", always,
		optIn(bind(choice(AutoStorage, RegisterStorage), func(s *Spec) *Storage { return &s.Verilog.Delays }))},
	{"verilog.reset", "sync", "async-low gives the core the asynchronous port rst_n in place of rst.", always,
		optIn(bind(choice(SyncReset, AsyncLowReset), func(s *Spec) *Reset { return &s.Verilog.Reset }))},

	{"golden.symbols", "20000", "Length of the noisy vector set.", always,
		bind(integer(1, 10_000_000), func(s *Spec) *int { return &s.Golden.Symbols })},
	{"golden.seed", "1", "Seed of the vectors' symbols and noise.", always,
		bind(seed, func(s *Spec) *uint64 { return &s.Golden.Seed })},

	{"output.formats", "[go, verilog, c, coefficients, report]", "What to write beside design.json and the vectors.", always,
		bind(formats(), func(s *Spec) *[]Format { return &s.Formats })},
}

// Groups of keys of which a spec has at most one.
var (
	sources     = []string{"channel.taps", "channel.model", "channel.file", "channel.capture.samples"}
	noiseLevels = []string{"noise.snr_db", "noise.sigma"}
	exclusive   = [][]string{sources, noiseLevels, {"noise.snr_db", "noise.density"}, {"channel.symbol_rate", "channel.samples_per_symbol"}, {"channel.capture.sample_rate", "channel.samples_per_symbol"}}
)

// required lists the keys without a default that must be given where they apply.
var required = []string{"channel.density", "channel.capture.symbols", "target.taps"}

func findKey(name string) (key, bool) {
	i := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
	if i < 0 {
		return key{}, false
	}
	return keys[i], true
}
