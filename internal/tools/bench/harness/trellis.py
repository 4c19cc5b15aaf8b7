"""Times GNU Radio's filter and trellis blocks on codes.bin, as job.json says."""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, filter as filters, gr, trellis
from numpy.typing import NDArray

BLOCK = 4096  # symbols that gr-trellis searches at a time
PASSES = 2
REPEATS = 2  # of the samples in a pass, which hides the start of the flow graph
ANY_STATE = -1


@dataclass(frozen=True)
class Job:
    pairs: bool  # samples are complex
    soft: bool
    symbols: int
    taps: list[list[float]]
    aims: list[list[float]]  # the noiseless sample of each branch

    def values(self, numbers: list[list[float]]) -> list[float] | list[complex]:
        if self.pairs:
            return [re + 1j * im for re, im in numbers]
        return [re for re, _ in numbers]


def build(job: Job, samples: NDArray[np.generic], count: int, sink: gr.basic_block) -> gr.top_block:
    """Returns a flow graph that sends count samples through the detector."""
    branches = list(range(len(job.aims)))
    states = len(branches) // job.symbols
    machine = trellis.fsm(job.symbols, states, len(branches), [b % states for b in branches], branches)
    block = (machine, BLOCK, ANY_STATE, ANY_STATE)
    metric = (1, job.values(job.aims), digital.TRELLIS_EUCLIDEAN)

    if job.pairs:
        source = blocks.vector_source_c(samples.tolist(), True)
        equalizer = filters.fir_filter_ccc(1, job.values(job.taps))
        search = trellis.viterbi_combined_cb(*block, *metric)
    else:
        source = blocks.vector_source_f(samples.tolist(), True)
        equalizer = filters.fir_filter_fff(1, job.values(job.taps))
        search = trellis.viterbi_combined_fb(*block, *metric)

    graph = gr.top_block()
    graph.connect(source, blocks.head(samples.itemsize, count), equalizer)
    if job.soft:
        search = trellis.siso_combined_f(*block, True, False, trellis.TRELLIS_MIN_SUM, *metric)
        graph.connect(blocks.null_source(gr.sizeof_float), (search, 0))  # equal priors
    graph.connect(equalizer, (search, 1 if job.soft else 0))
    graph.connect(search, sink)
    return graph


def main() -> None:
    job = Job(**json.loads(Path("job.json").read_text()))
    samples = np.fromfile("codes.bin", np.int16).astype(np.float32)
    if job.pairs:
        samples = samples.view(np.complex64)

    sink = blocks.vector_sink_f() if job.soft else blocks.vector_sink_b()
    build(job, samples, len(samples), sink).run()
    decisions = np.array(sink.data())
    if job.soft:
        decisions = decisions.reshape(-1, job.symbols).argmin(axis=1)
    decisions.astype(np.uint8).tofile("gnuradio.out")

    best, count = 0.0, REPEATS * len(samples)
    for _ in range(PASSES):
        graph = build(job, samples, count, blocks.null_sink(gr.sizeof_float if job.soft else gr.sizeof_char))
        start = time.process_time()
        graph.run()
        best = max(best, count / (time.process_time() - start) / 1e6)
    print("gnuradio", sys.argv[-1], best)


if __name__ == "__main__":
    main()
