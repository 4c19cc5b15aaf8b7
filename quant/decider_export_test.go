package quant

// NewModelStream returns a Stream that does without the lanes.
func (d *Detector) NewModelStream() *Stream {
	s := d.NewStream()
	s.engine = d.newModelEngine()
	return s
}

// InLanes reports whether a Stream runs in the lanes.
func (s *Stream) InLanes() bool {
	_, slow := s.engine.(*modelEngine)
	return !slow
}
